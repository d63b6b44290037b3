import type { Environment } from "./environment.js";
import { footprint } from "./footprint.js";
import { InputGate } from "./input-gate.js";

/** Flow control: holds the application back while too many of its own broadcasts are undelivered. */
export class SendWindow {
  private backlogBytes = 0;
  private readonly gate: InputGate;

  constructor(
    env: Environment,
    private readonly limitBytes: number,
  ) {
    this.gate = new InputGate(env, true);
  }

  onBroadcast(payload: Buffer): void {
    this.backlogBytes += footprint(payload);
    if (this.backlogBytes >= this.limitBytes) this.gate.set(false);
  }

  onOwnDelivery(payload: Buffer): void {
    this.backlogBytes -= footprint(payload);
    // Reopening at half the limit lets broadcasts in by the batch, not one by one.
    if (this.backlogBytes <= this.limitBytes / 2) this.gate.set(true);
  }
}
