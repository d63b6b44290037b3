import type { Environment, NodeIndex } from "../../kit/environment.js";
import { majorityOf, membersOf, reachedBy } from "../../kit/group.js";
import type { FailureDetector } from "../../kit/heartbeat-detector.js";

export interface Progress {
  adopted: number;
  held: number;
  committed: number;
}

/** Which nodes seem alive, and how far each has said that it is, this one included. */
export class Roster {
  readonly all: NodeIndex[];
  private readonly progress: Progress[];

  constructor(
    private readonly env: Environment,
    private readonly detector: FailureDetector,
  ) {
    this.all = membersOf(env);
    this.progress = this.all.map(() => ({ adopted: 0, held: 0, committed: 0 }));
  }

  get alive(): NodeIndex[] {
    return this.all.filter((node) => this.isAlive(node));
  }

  /** Of all nodes, where the paper counts the live ones: each side of a partition would have such a quorum. */
  get quorum(): number {
    return majorityOf(this.env);
  }

  isAlive(node: NodeIndex): boolean {
    return !this.detector.suspects(node);
  }

  of(node: NodeIndex): Readonly<Progress> {
    return this.progress[node]!;
  }

  update(node: NodeIndex, news: Partial<Progress>): void {
    Object.assign(this.progress[node]!, news);
  }

  heldBy(node: NodeIndex, tenure: number): number {
    const { adopted, held } = this.of(node);
    return adopted === tenure ? held : 0;
  }

  committedBy(nodes: NodeIndex[]): number {
    return Math.min(...nodes.map((node) => this.of(node).committed));
  }

  /** The numbers up to this one are with a quorum, so every later tenure will begin with them. */
  settledIn(tenure: number): number {
    const holdings = this.all.map((node) => this.heldBy(node, tenure));
    return reachedBy(this.quorum, holdings);
  }
}
