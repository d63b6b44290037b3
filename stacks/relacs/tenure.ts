import type { NodeIndex } from "../kit/environment.js";
import { FlushTimer } from "../kit/flush-timer.js";
import { Flush } from "./flush.js";
import { Merge } from "./merge.js";
import type { Decision, GroupMessage, Part, Sent } from "./messages.js";
import { Multicast } from "./multicast.js";
import type { ViewScope } from "./scope.js";

/** Links come up one by one after a heal. Waiting this long lets one merge do for most of them. */
const GATHER_MS = 10;

export interface TenureListener {
  /** The last moment at which something can be sent in the view. */
  onStop(): void;
  onDecision(decision: Decision): void;
}

/** This node's time in one view, from its installation to the decision on the next. */
export class Tenure {
  readonly multicast: Multicast;
  private readonly merge: Merge;
  private flush: Flush | undefined;
  private readonly gathering: FlushTimer;
  private isOver = false;

  /** `parts` are those that entered the view. */
  constructor(
    readonly scope: ViewScope,
    private readonly parts: readonly Part[],
    private readonly listener: TenureListener,
  ) {
    this.multicast = new Multicast(scope);
    this.merge = new Merge(scope);
    this.gathering = new FlushTimer(scope.env, GATHER_MS, () => this.invite());
  }

  get isOpen(): boolean {
    return !this.flush && !this.isOver;
  }

  /** Begins the flush if it has not begun. */
  end(): void {
    if (this.isOver) return;
    this.flushing().drop(this.lost);
    this.advance();
  }

  close(): void {
    this.isOver = true;
    this.multicast.close();
  }

  /** The peer has gone out of reach, or has announced a view. */
  onNews(peer: NodeIndex): void {
    this.merge.forget(peer);
    this.review();
  }

  /** Drops the members that are lost, and looks for views to merge with. */
  review(): void {
    if (this.flush || this.lost.length > 0) this.end();
    else this.gather();
  }

  onMessage(from: NodeIndex, message: GroupMessage): void {
    // A member that was dropped is not heard again in this view, even if its link has come back.
    if (this.candidates.includes(from)) this.onCandidate(from, message);
    else this.onOutsider(from, message);
    this.advance();
  }

  private get candidates(): readonly NodeIndex[] {
    return this.flush?.candidates ?? this.scope.view.members;
  }

  private get lost(): NodeIndex[] {
    return this.candidates.filter((member) => this.isLost(member));
  }

  private onCandidate(from: NodeIndex, message: GroupMessage): void {
    if (message.type === "data") this.multicast.onData(message);
    else if (message.type === "ack") this.multicast.onAck(from, message.count);
    else if (message.type === "flush") this.flushing().onFlush(from, message);
    else if (message.type === "propose") this.flush?.onPropose(from, message);
    else if (message.type === "decide" && this.isAnswer(message.decision)) this.listener.onDecision(message.decision);
  }

  private onOutsider(from: NodeIndex, message: GroupMessage): void {
    if (message.type === "invite") this.onInvite(from, message);
    else if (message.type === "decline") this.merge.onDecline(from);
    else if (message.type === "offer") this.merge.onOffer(from, message.part);
    else if (message.type === "merged" && this.isAnswer(message.decision)) this.decide(message.decision);
  }

  private onInvite(from: NodeIndex, invitation: Sent<"invite">): void {
    const { links, group } = this.scope;
    if (this.flush) links.send(from, { type: "decline", group, view: invitation.hostView });
    else {
      this.merge.accept(from, invitation);
      this.end();
    }
  }

  /** A decision on an earlier proposal would bring back a member that this node has dropped. */
  private isAnswer({ parts }: Decision): boolean {
    return parts.some(({ id, members }) => id === this.scope.view.id && this.flush?.isLatest(members));
  }

  private isLost(member: NodeIndex): boolean {
    const { view, links, announced } = this.scope;
    if (links.incarnationOf(member) !== view.incarnations[view.members.indexOf(member)]) return true;
    const theirs = announced.get(member);
    if (!theirs || theirs.id === view.id) return false;
    // It may have got the decision first. The coordinator announces only after sending that, and watches the others.
    if (this.flush?.awaitsDecision && member !== this.candidates[0]) return false;
    // Or it has yet to install this view.
    return theirs.number > this.parts.find(({ members }) => members.includes(member))!.number;
  }

  private gather(): void {
    const { env, view } = this.scope;
    if (view.members[0] === env.self && !this.gathering.isDue && this.merge.prospects().length > 0)
      this.gathering.request();
  }

  private invite(): void {
    const prospects = this.isOpen ? this.merge.prospects() : [];
    this.merge.invite(prospects);
    if (prospects.length > 0) this.end();
  }

  private flushing(): Flush {
    if (this.flush) return this.flush;
    this.listener.onStop();
    this.flush = new Flush(this.scope, this.multicast, () => this.advance());
    return this.flush;
  }

  private advance(): void {
    if (!this.flush || this.isOver) return;
    for (let { lost } = this; lost.length > 0; { lost } = this) this.flush.drop(lost);
    this.flush.advance();
    const { outcome } = this.flush;
    const decision = outcome && this.merge.conclude(outcome);
    if (decision) this.decide(decision);
  }

  private decide(decision: Decision): void {
    this.flush?.sendDecision(decision);
    this.listener.onDecision(decision);
  }
}
