import type { Pattern, Statement } from "../statement.js";
import { type Host, insist } from "./host.js";

/** Failures are numbered from 1, and their tuples name the host. */
export const FAILURE: Pattern = ["failure", { any: "number" }, { any: "string" }];

/**
 * Runs on every host. It reads each failure tuple and leaves it there, so the recovery goes on if this host fails too.
 * A recovery is a statement that puts back one thing that the failed host held, and is repeated until its guard fails.
 */
export class Monitor {
  private handled = 0;

  constructor(
    private readonly host: Host,
    private readonly recoveries: ((failed: string) => Statement)[],
  ) {}

  awaitFailure(): void {
    const pattern = FAILURE.with(1, this.handled + 1);
    insist(this.host, [{ guard: { op: "rd", pattern }, body: [] }], ({ tuples }) => {
      this.handled++;
      this.sweep(this.recoveries.map((recovery) => recovery(tuples[0]![2] as string)));
    });
  }

  private sweep(left: Statement[]): void {
    if (left.length === 0) this.awaitFailure();
    else insist(this.host, left[0]!, ({ branch }) => this.sweep(branch === null ? left.slice(1) : left));
  }
}
