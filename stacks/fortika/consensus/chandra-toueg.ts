import type { NodeIndex } from "../../kit/environment.js";
import { majorityOf, membersOf } from "../../kit/group.js";
import type { RoundMessage } from "./consensus.js";
import { type Estimate, latestOf, noEstimate } from "./estimate.js";
import { RotatingRounds } from "./rotating-rounds.js";
import { RoundTable } from "./round-table.js";

/** What has arrived for one round, perhaps before this node got there, and what this node has done in it. */
class Round {
  readonly estimates = new Map<NodeIndex, Estimate>();
  readonly acks = new Set<NodeIndex>();
  readonly nacks = new Set<NodeIndex>();
  proposal: Buffer | undefined;
  abandoned = false;
  proposed = false;
  announced = false;
}

/**
 * Chandra and Toueg's consensus with a rotating coordinator.
 *
 * In the paper a process enters the next round as soon as it has answered. Here it stays until it decides, suspects
 * the coordinator, or hears that the coordinator has abandoned the round, so rounds never turn without a cause.
 */
export class ChandraToueg extends RotatingRounds<Round> {
  protected readonly rounds = new RoundTable(() => new Round());
  private estimate = noEstimate();
  private readonly members: NodeIndex[] = membersOf(this.env);
  private readonly majority = majorityOf(this.env);

  awaited(): NodeIndex[] {
    if (this.coordinator !== this.env.self) return [this.coordinator];
    const round = this.rounds.at(this.tag);
    if (!this.hasEstimates(round)) return this.members.filter((node) => !round.estimates.has(node));
    return this.members.filter((node) => !round.acks.has(node) && !round.nacks.has(node));
  }

  protected forgetEstimate(): void {
    this.estimate = noEstimate();
  }

  protected file(round: Round, from: NodeIndex, message: RoundMessage): void {
    if (message.type === "estimate") round.estimates.set(from, message);
    else if (message.type === "propose") round.proposal = message.value;
    else if (message.type === "ack") round.acks.add(from);
    else if (message.type === "nack") round.nacks.add(from);
    else round.abandoned = true;
  }

  protected play(round: Round): boolean {
    const coordinating = this.coordinator === this.env.self;
    if (coordinating) this.propose(round);
    this.adopt(round);
    return coordinating ? this.conclude(round) : round.abandoned || this.refuse();
  }

  /** Phase 1: send the estimate to the coordinator. Round 1 omits it, since nothing can have been adopted. */
  protected override enterNextRound(): void {
    super.enterNextRound();
    const { value, adoptedIn } = this.estimate;
    this.services.channel.send(this.coordinator, { type: "estimate", ...this.tag, adoptedIn, value });
  }

  /** Phase 2: with a majority of estimates, propose the one adopted last, or else an initial value. */
  private propose(round: Round): void {
    if (round.proposed || !this.hasEstimates(round)) return;
    const value = latestOf(round.estimates.values()) ?? this.services.client.proposal(this.instance);
    if (!value) return;
    round.proposed = true;
    this.services.channel.sendToAll({ type: "propose", ...this.tag, value });
  }

  /** Phase 3, given the proposal: adopt and acknowledge it. */
  private adopt(round: Round): void {
    if (!round.proposal || this.estimate.adoptedIn === this.round) return;
    if (!this.services.client.accepts(this.coordinator, this.instance, round.proposal)) return;
    this.estimate = { value: round.proposal, adoptedIn: this.round };
    this.services.channel.send(this.coordinator, { type: "ack", ...this.tag });
  }

  /** Phase 3, given a suspicion: leave the round, with a refusal unless it is acknowledged. True if it is left. */
  private refuse(): boolean {
    if (!this.services.detector.suspects(this.coordinator)) return false;
    // A node that is cut off from the majority would gain nothing by running ahead.
    if (this.count((node) => !this.services.detector.suspects(node)) < this.majority) return false;
    if (this.estimate.adoptedIn < this.round)
      this.services.channel.send(this.coordinator, { type: "nack", ...this.tag });
    return true;
  }

  /** Phase 4: decide on a majority of acks, or abandon the round once refusals rule one out. True if abandoned. */
  private conclude(round: Round): boolean {
    if (round.announced) return false;
    if (round.proposal && round.acks.size >= this.majority) {
      round.announced = true;
      this.services.client.announce(this.instance, round.proposal);
      return false;
    }
    if (round.nacks.size === 0 || !this.hasEstimates(round)) return false;
    const mayAck = (node: NodeIndex): boolean => !round.nacks.has(node) && !this.services.detector.suspects(node);
    if (this.count((node) => round.acks.has(node) || mayAck(node)) >= this.majority) return false;
    this.services.channel.sendToAll({ type: "abandon", ...this.tag });
    return true;
  }

  private hasEstimates(round: Round): boolean {
    return this.round === 1 || round.estimates.size >= this.majority;
  }

  private count(test: (node: NodeIndex) => boolean): number {
    return this.members.filter(test).length;
  }
}
