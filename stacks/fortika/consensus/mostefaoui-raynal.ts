import type { NodeIndex } from "../../kit/environment.js";
import { majorityOf, membersOf } from "../../kit/group.js";
import type { RoundMessage } from "./consensus.js";
import { RotatingRounds } from "./rotating-rounds.js";
import { RoundTable } from "./round-table.js";

/** What has arrived for one round, perhaps before this node got there, and what this node has done in it. */
class Round {
  /** Undefined is a blank vote. Any other carries the coordinator's value. */
  readonly votes = new Map<NodeIndex, Buffer | undefined>();
  /** The coordinator's value, once a vote with it has been accepted. */
  value: Buffer | undefined;
  voted = false;
  announced = false;
}

/** Mostéfaoui and Raynal's consensus: a rotating coordinator, and votes from all to all. */
export class MostefaouiRaynal extends RotatingRounds<Round> {
  protected readonly rounds = new RoundTable(() => new Round());
  /** Undefined until a value is adopted; the client's proposal stands in for it. */
  private estimate: Buffer | undefined;

  awaited(): NodeIndex[] {
    const { voted, votes } = this.rounds.at(this.tag);
    return voted ? membersOf(this.env).filter((node) => !votes.has(node)) : [this.coordinator];
  }

  protected forgetEstimate(): void {
    this.estimate = undefined;
  }

  protected file(round: Round, from: NodeIndex, message: RoundMessage): void {
    round.votes.set(from, "value" in message ? message.value : undefined);
  }

  protected play(round: Round): boolean {
    this.learnValue(round);
    if (!round.voted) this.vote(round);
    return this.conclude(round);
  }

  /** Any vote that is not blank will do, as it passes the coordinator's value on. */
  private learnValue(round: Round): void {
    for (const [voter, value] of round.votes) {
      if (!value || round.value) continue;
      if (this.services.client.accepts(voter, this.instance, value)) round.value = value;
      else round.votes.delete(voter);
    }
  }

  /** Phase 1: the coordinator's estimate is its vote. The others vote for that, or blank if they suspect it. */
  private vote(round: Round): void {
    const { channel, detector, client } = this.services;
    const coordinating = this.coordinator === this.env.self;
    const value = coordinating ? (this.estimate ?? client.proposal(this.instance)) : round.value;
    // Others may need this node's vote to leave the round, so it casts one before it leaves itself.
    const isOver = round.votes.size >= majorityOf(this.env);
    if (value) channel.sendToAll({ type: coordinating ? "propose" : "vote", ...this.tag, value });
    else if (isOver || detector.suspects(this.coordinator)) channel.sendToAll({ type: "blank", ...this.tag });
    else return;
    round.voted = true;
  }

  /** Phase 2, on a majority of votes: decide if that many carry the value, and adopt it if any does. True if the round is over. */
  private conclude(round: Round): boolean {
    const majority = majorityOf(this.env);
    if (round.announced || round.votes.size < majority) return false;
    this.estimate = round.value ?? this.estimate;
    if ([...round.votes.values()].filter((vote) => vote).length < majority) return true;
    round.announced = true;
    this.services.client.announce(this.instance, round.value!);
    return false;
  }
}
