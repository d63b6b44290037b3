import type { NodeIndex } from "../../../kit/environment.js";

/** What a worker knows of who holds which results. Survivors of a view have delivered the same, so theirs stays alike. */
export class Knowledge {
  /** By process: the jobs whose results it is known to hold. */
  private readonly credits = new Map<string, Set<number>>();
  /** The jobs whose results came in this view, from those who ran them and in updates. */
  private readonly delivered = new Set<number>();
  private readonly reconciled = new Set<number>();
  private processes = new Map<NodeIndex, string>();
  /** The members that know no more than this worker, and those that know at least as much. */
  private behind: NodeIndex[];
  private ahead: NodeIndex[];

  constructor(private readonly self: NodeIndex) {
    this.behind = [self];
    this.ahead = [self];
  }

  /** The members that know just what this worker does, ascending. */
  get equals(): NodeIndex[] {
    return this.ahead.filter((member) => this.behind.includes(member));
  }

  get isReconciled(): boolean {
    return this.equals.length === this.processes.size;
  }

  /** Leaves out the results that were computed in this view, since they reach equals at different times. */
  isCommon(job: number): boolean {
    return this.creditOf(this.self).has(job) || this.reconciled.has(job);
  }

  /** `processes` names the members, in ascending order. */
  onView(processes: Map<NodeIndex, string>, survivors: readonly NodeIndex[]): void {
    this.processes = processes;
    for (const survivor of survivors) this.credit(survivor, [...this.delivered, ...this.reconciled]);
    this.delivered.clear();
    this.reconciled.clear();
    this.behind = this.behind.filter((member) => survivors.includes(member));
    this.ahead = this.ahead.filter((member) => survivors.includes(member));
  }

  /** The update that this worker owes as a view begins, if it speaks for its side. */
  dueUpdate(): { jobs: number[]; behind: NodeIndex[] } | undefined {
    if (this.ahead.length === this.processes.size || this.ahead[0] !== this.self) return undefined;
    const credits = Array.from(this.processes.keys(), (member) => this.creditOf(member));
    const jobs = [...this.creditOf(this.self)].filter((job) => credits.some((credit) => !credit.has(job)));
    return { jobs, behind: this.behind };
  }

  onResult(job: number): void {
    this.delivered.add(job);
  }

  onUpdate(from: NodeIndex, jobs: number[], behind: NodeIndex[]): void {
    // Those behind the sender may be cut off before the update reaches them. They get their credit if they survive.
    this.credit(from, jobs);
    for (const job of jobs) this.reconciled.add(job);
    this.behind = [...new Set([...this.behind, ...behind])];
    if (behind.includes(this.self)) this.ahead = [...this.processes.keys()];
  }

  private credit(member: NodeIndex, jobs: number[]): void {
    const credit = this.creditOf(member);
    for (const job of jobs) credit.add(job);
  }

  private creditOf(member: NodeIndex): Set<number> {
    const process = this.processes.get(member)!;
    if (!this.credits.has(process)) this.credits.set(process, new Set());
    return this.credits.get(process)!;
  }
}
