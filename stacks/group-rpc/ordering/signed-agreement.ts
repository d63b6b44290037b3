import type { Environment, NodeIndex } from "../../kit/environment.js";
import { Queue } from "../../kit/queue.js";
import type { Network } from "../links/links.js";
import { type Call, call as callField, type Message } from "../messages.js";
import type { Signatures } from "../signatures.js";
import { type Chain, callsIn, countersigned, isGenuine, isSound, newChain } from "./proposals.js";
import { SeenCalls } from "./seen-calls.js";
import type { Release, Stage } from "./stage.js";

/** A proposal is one datagram. A call that is larger than this goes alone. */
const PROPOSAL_BYTES = 56_000;
/** No correct client makes a larger call. A faulty node could send one that fills its datagram and overflows the next. */
const LARGEST_CALL_BYTES = 60_200;
const LARGEST_PROPOSAL_BYTES = LARGEST_CALL_BYTES + 100;

export interface AgreementSettings {
  faulty: number;
  roundMs: number;
  signatures: Signatures;
}

/**
 * The shared clock is cut into blocks of M + 1 rounds. As a block begins, each server proposes the calls that have come
 * to it, and the others sign and relay the proposal. When it ends, the correct servers hold the same proposals, and run
 * their calls in the same order.
 */
export class SignedAgreement implements Stage {
  private readonly seen: SeenCalls;
  private readonly unproposed = new Queue<Call>();
  /** By block and origin. A second proposal proves its origin faulty, and a third would add nothing. */
  private readonly accepted = new Map<number, Map<NodeIndex, Buffer[]>>();
  private readonly rounds: number;
  private block = 0;

  constructor(
    private readonly env: Environment,
    private readonly network: Network,
    private readonly settings: AgreementSettings,
    private readonly release: Release,
  ) {
    this.seen = new SeenCalls(env);
    this.rounds = settings.faulty + 1;
  }

  start(): void {
    this.onTime();
  }

  onCall(call: Call): void {
    if (callField.size(call) <= LARGEST_CALL_BYTES) this.unproposed.push(call);
    else this.env.detected(`${this.env.nodes[call.client]} sent a call that is too large to pass on`);
  }

  onMessage(from: NodeIndex, chain: Message): void {
    if (chain.type !== "chain") return;
    const { signatures, faulty } = this.settings;
    const signers = chain.signatures.map(({ signer }) => signer);
    const round = Math.floor(this.roundsInto(chain.block)) + 1;
    if (round > this.rounds || round <= -this.rounds || signers.length === 0) return;
    // With fewer signatures, all signers may be faulty and there is no round left in which to tell the others.
    if (signers.length < round) return;
    const known = this.accepted.get(chain.block)?.get(signers[0]!) ?? [];
    if (known.length > 1 || known.some((proposal) => proposal.equals(chain.proposal))) return;
    if (chain.proposal.length > LARGEST_PROPOSAL_BYTES) {
      this.convict(from, "sent a proposal that is too large to pass on");
      return;
    }
    if (!isSound(signatures, chain, this.env.servers)) {
      this.env.detected(`${this.env.nodes[from]} sent a proposal with a false signature`);
      return;
    }
    this.accept(chain);
    // Among more signers one is correct, and has sent it to all.
    if (signers.length > faulty) return;
    const others = this.network.peers.filter((peer) => !signers.includes(peer));
    this.network.send(others, countersigned(signatures, this.env.self, chain));
  }

  /** The time since the block began, in rounds. */
  private roundsInto(block: number): number {
    return this.env.clock!() / this.settings.roundMs - block * this.rounds;
  }

  private onTime(): void {
    const block = Math.floor(this.roundsInto(0) / this.rounds);
    if (block > this.block) {
      this.block = block;
      const ended = [...this.accepted.keys()].filter((other) => other < block);
      for (const each of ended.sort((one, other) => one - other)) this.decide(each);
      // A proposal that came too late for its round would count here and nowhere else.
      if (this.roundsInto(block) < 0.5) this.propose();
    }
    this.env.after(Math.max(1, -this.roundsInto(block + 1) * this.settings.roundMs), () => this.onTime());
  }

  private propose(): void {
    const calls: Call[] = [];
    let size = 0;
    while (this.unproposed.length > 0) {
      const next = this.unproposed.at(0)!;
      if (!this.seen.has(next)) {
        size += callField.size(next);
        if (size > PROPOSAL_BYTES && calls.length > 0) break;
        calls.push(next);
      }
      this.unproposed.shift();
    }
    if (calls.length === 0) return;
    const chain = newChain(this.settings.signatures, this.env.self, this.block, calls);
    this.accept(chain);
    this.network.send(this.network.peers, chain);
  }

  private accept({ block, proposal, signatures }: Chain): void {
    const origin = signatures[0]!.signer;
    const byOrigin = this.accepted.get(block) ?? new Map<NodeIndex, Buffer[]>();
    this.accepted.set(block, byOrigin.set(origin, [...(byOrigin.get(origin) ?? []), proposal]));
  }

  private decide(block: number): void {
    const byOrigin = [...this.accepted.get(block)!].sort(([one], [other]) => one - other);
    this.accepted.delete(block);
    for (const [origin, proposals] of byOrigin) {
      if (proposals.length > 1) this.convict(origin, "made two proposals for one block");
      else for (const call of callsIn(proposals[0]!, this.env.nodes.length)) this.onAgreed(origin, call);
    }
  }

  private onAgreed(origin: NodeIndex, call: Call): void {
    if (this.seen.has(call)) return;
    if (!isGenuine(this.settings.signatures, call)) {
      this.env.detected(`${this.env.nodes[origin]} proposed a call that its client did not sign`);
      return;
    }
    this.seen.add(call);
    this.release(call);
  }

  private convict(server: NodeIndex, deed: string): void {
    this.env.detected(`${this.env.nodes[server]} ${deed}`);
    this.network.suspect(server);
  }
}
