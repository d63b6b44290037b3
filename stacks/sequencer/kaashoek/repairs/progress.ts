import type { Environment } from "../../../kit/environment.js";
import { majorityOf, reachedBy } from "../../../kit/group.js";
import type { Typed } from "../messages.js";

/** At the sequencer: how far each member has come. */
export class Progress {
  private readonly majority: number;
  private readonly held: number[];
  private readonly delivered: number[];

  /** A member is taken to have delivered up to `floor`, since nothing older can be sent to it. */
  constructor(env: Environment, floor: number) {
    this.majority = majorityOf(env);
    this.held = env.nodes.map(() => 0);
    this.delivered = env.nodes.map(() => floor);
  }

  /** The highest number that a majority holds. */
  get stable(): number {
    return reachedBy(this.majority, this.held);
  }

  onAck({ from, held, delivered }: Typed<"ack">): void {
    this.held[from] = Math.max(this.held[from]!, held);
    this.delivered[from] = Math.max(this.delivered[from]!, delivered);
  }

  /** How far all have delivered, but for those that the archive's `floor` has passed: they are given up on. */
  deliveredByAll(floor: number): number {
    const kept = this.delivered.filter((number) => number >= floor);
    return kept.length > 0 ? Math.min(...kept) : floor;
  }
}
