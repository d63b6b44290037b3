import type { Environment, NodeIndex } from "../../kit/environment.js";
import { type Consensus, type ConsensusServices, coordinatorOf, type RoundMessage } from "./consensus.js";
import type { RoundTable } from "./round-table.js";

/** Consensus that goes through rounds, each with the next node as its coordinator. */
export abstract class RotatingRounds<Round> implements Consensus {
  protected instance = 0;
  protected round = 0;
  /** Holds nothing older than the present round. */
  protected abstract readonly rounds: RoundTable<Round>;

  constructor(
    protected readonly env: Environment,
    protected readonly services: ConsensusServices,
  ) {}

  begin(instance: number): void {
    this.rounds.forgetBefore(instance);
    this.instance = instance;
    this.round = 1;
    this.forgetEstimate();
    this.advance();
  }

  onProposalReady(): void {
    this.advance();
  }

  onSuspicionChange(): void {
    this.advance();
  }

  onMessage(from: NodeIndex, message: RoundMessage): void {
    if (message.instance < this.instance) return;
    if (message.instance === this.instance && message.round < this.round) return;
    this.file(this.rounds.at(message), from, message);
    this.advance();
  }

  abstract awaited(): NodeIndex[];

  protected abstract forgetEstimate(): void;

  /** Keeps a message with its round, which may be a later one. */
  protected abstract file(round: Round, from: NodeIndex, message: RoundMessage): void;

  /** Applies every rule that is enabled in the present round. True if the round is over. */
  protected abstract play(round: Round): boolean;

  protected enterNextRound(): void {
    this.rounds.forget(this.tag);
    this.round++;
  }

  protected get coordinator(): NodeIndex {
    return coordinatorOf(this.round, this.env.nodes.length);
  }

  protected get tag(): { instance: number; round: number } {
    return { instance: this.instance, round: this.round };
  }

  private advance(): void {
    if (this.instance === 0) return;
    while (this.play(this.rounds.at(this.tag))) this.enterNextRound();
    this.env.setRole(this.coordinator === this.env.self ? "coordinator" : null);
  }
}
