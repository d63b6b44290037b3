import type { Environment } from "./environment.js";
import { FlushTimer } from "./flush-timer.js";

/** Well within the stillness after which a trial ends. */
const REPORT_DELAY_MS = 10;

/** Totals that change with every message. Each report is a write of its own, so changes are gathered for a moment. */
export class Counters<Name extends string> {
  private readonly totals = new Map<Name, number>();
  private readonly unreported = new Set<Name>();
  private readonly timer: FlushTimer;

  constructor(
    private readonly env: Environment,
    private readonly names: readonly Name[],
  ) {
    this.timer = new FlushTimer(env, REPORT_DELAY_MS, () => this.reportChanges());
  }

  start(): void {
    for (const name of this.names) this.report(name);
  }

  add(name: Name, amount = 1): void {
    this.totals.set(name, (this.totals.get(name) ?? 0) + amount);
    this.timer.request();
    this.unreported.add(name);
  }

  private reportChanges(): void {
    for (const name of this.unreported) this.report(name);
    this.unreported.clear();
  }

  private report(name: Name): void {
    this.env.report({ type: "counter", name, value: this.totals.get(name) ?? 0 });
  }
}
