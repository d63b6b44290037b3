import { Halt, type NodeIndex } from "../kit/environment.js";
import type { Decision, Part, Sent } from "./messages.js";
import type { Multicast } from "./multicast.js";
import type { ViewScope } from "./scope.js";

/** A decision carries those of all members in one frame. */
const MAX_CONTRIBUTION_BYTES = 1024 * 1024;

/**
 * The end of one view: which of its members go on together, and what they deliver first.
 *
 * Candidates only shrink, and a node takes messages from its candidates alone. Once all of a set have named that set,
 * nothing new can reach any of them, so the union of what they reported is final. Under strong agreement a node
 * proposes only when it has delivered that union. Under weak it proposes at once, and gets the rest with the decision.
 */
export class Flush {
  private remaining: readonly NodeIndex[];
  private readonly reports = new Map<NodeIndex, Sent<"flush">>();
  private readonly proposals = new Map<NodeIndex, Sent<"propose">>();
  private hasReported = false;
  private hasProposed = false;
  private hasAsked = false;
  private contribution: Buffer | undefined;

  /** `onAnswer` is called when the layer above has given its contribution. */
  constructor(
    private readonly scope: ViewScope,
    private readonly multicast: Multicast,
    private readonly onAnswer: () => void,
  ) {
    this.remaining = scope.view.members;
  }

  get candidates(): readonly NodeIndex[] {
    return this.remaining;
  }

  /** From another node, on the present candidates. */
  get awaitsDecision(): boolean {
    return this.hasProposed && this.remaining[0] !== this.scope.env.self;
  }

  /** At the coordinator, once every candidate has proposed the present set. */
  get outcome(): Part | undefined {
    const proposals = this.fromAll(this.proposals, this.remaining);
    if (!proposals) return undefined;
    const { id, number, members, incarnations } = this.scope.view;
    return {
      id,
      number,
      members: [...this.remaining],
      incarnations: this.remaining.map((member) => incarnations[members.indexOf(member)]!),
      contributions: proposals.map(({ contribution }) => contribution),
    };
  }

  /** Whether these are the present candidates, given that they were candidates at some time. */
  isLatest(members: readonly NodeIndex[]): boolean {
    return members.length === this.remaining.length;
  }

  /** Those who are dropped are told too, so that they do not wait. */
  drop(unwanted: readonly NodeIndex[]): void {
    const { env, links, tag } = this.scope;
    const before = this.remaining;
    const candidates = before.filter((member) => !unwanted.includes(member));
    if (this.hasReported && candidates.length === before.length) return;
    this.remaining = candidates;
    this.hasReported = true;
    this.hasProposed = false;
    const report: Sent<"flush"> = { type: "flush", ...tag, candidates, counts: this.multicast.counts };
    for (const member of before) if (member !== env.self) links.send(member, report);
  }

  onFlush(from: NodeIndex, report: Sent<"flush">): void {
    const { candidates, counts } = report;
    this.reports.set(from, report);
    this.multicast.onCounts(from, counts);
    const wantsThisNode = candidates.includes(this.scope.env.self);
    this.drop(wantsThisNode ? this.remaining.filter((member) => !candidates.includes(member)) : [from]);
  }

  onPropose(from: NodeIndex, proposal: Sent<"propose">): void {
    this.proposals.set(from, proposal);
  }

  /** Takes whatever step has become possible. */
  advance(): void {
    const { env, links, tag, isStrong } = this.scope;
    if (this.hasProposed) return;
    if (isStrong && !this.exchange()) return;
    if (!this.hasAsked) this.ask();
    if (!this.contribution) return;
    this.hasProposed = true;
    const { contribution } = this;
    const proposal: Sent<"propose"> = { type: "propose", ...tag, candidates: [...this.remaining], contribution };
    const coordinator = this.remaining[0]!;
    if (coordinator === env.self) this.onPropose(env.self, proposal);
    else {
      if (!isStrong) this.multicast.relay(coordinator, this.dropped);
      links.send(coordinator, proposal);
    }
  }

  /** At the coordinator. */
  sendDecision(decision: Decision): void {
    const { links, tag, view, isStrong } = this.scope;
    for (const member of this.others) {
      if (!isStrong) this.multicast.relay(member, view.members);
      links.send(member, { type: "decide", ...tag, decision });
    }
  }

  private get others(): NodeIndex[] {
    return this.remaining.filter((member) => member !== this.scope.env.self);
  }

  /** Only their messages need relaying: a candidate's own come before its report. */
  private get dropped(): NodeIndex[] {
    return this.scope.view.members.filter((member) => !this.remaining.includes(member));
  }

  /** The latest message of each node, if all of them name the present candidates. */
  private fromAll<Message extends { candidates: NodeIndex[] }>(
    latest: Map<NodeIndex, Message>,
    nodes: readonly NodeIndex[],
  ): Message[] | undefined {
    const messages = nodes.flatMap((node) => latest.get(node) ?? []);
    const current = messages.filter(({ candidates }) => this.isLatest(candidates));
    return current.length === nodes.length ? current : undefined;
  }

  /** Returns true once this node has delivered all that it ever will in the view. */
  private exchange(): boolean {
    const reports = this.fromAll(this.reports, this.others);
    if (!reports) return false;
    for (const member of this.others) this.multicast.relay(member, this.dropped);
    const delivered = this.multicast.counts;
    return reports.every(({ counts }) => counts.every((count, rank) => count <= delivered[rank]!));
  }

  private ask(): void {
    const { env, listener } = this.scope;
    this.hasAsked = true;
    if (!listener.onFlush) this.contribution = Buffer.alloc(0);
    listener.onFlush?.((contribution) => {
      if (contribution.length > MAX_CONTRIBUTION_BYTES) {
        throw new Halt(
          `a flush carries ${MAX_CONTRIBUTION_BYTES} bytes a member, not ${contribution.length}; send less`,
        );
      }
      this.contribution ??= contribution;
      env.defer(this.onAnswer);
    });
  }
}
