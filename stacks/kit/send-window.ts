import type { Environment } from "./environment.js";
import { footprint } from "./footprint.js";

/** Flow control: holds the application back while too many of its own broadcasts are undelivered. */
export class SendWindow {
  private backlogBytes = 0;
  private open = true;

  constructor(
    private readonly env: Environment,
    private readonly limitBytes: number,
  ) {}

  onBroadcast(payload: Buffer): void {
    this.backlogBytes += footprint(payload);
    if (this.open && this.backlogBytes >= this.limitBytes) this.setOpen(false);
  }

  onOwnDelivery(payload: Buffer): void {
    this.backlogBytes -= footprint(payload);
    // Reopening at half the limit lets broadcasts in by the batch, not one by one.
    if (!this.open && this.backlogBytes <= this.limitBytes / 2) this.setOpen(true);
  }

  private setOpen(open: boolean): void {
    this.open = open;
    this.env.setInputOpen(open);
  }
}
