import type { Environment } from "./environment.js";

/** Calls back once, `delayMs` after the first of any number of requests. */
export class FlushTimer {
  private isSet = false;

  constructor(
    private readonly env: Pick<Environment, "after">,
    private readonly delayMs: number,
    private readonly onFlush: () => void,
  ) {}

  get isDue(): boolean {
    return this.isSet;
  }

  request(): void {
    if (this.isSet) return;
    this.isSet = true;
    this.env.after(this.delayMs, () => {
      this.isSet = false;
      this.onFlush();
    });
  }
}
