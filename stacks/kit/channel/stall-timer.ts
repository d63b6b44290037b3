const GROWTH = 1.5;
const LONGEST_MS = 30_000;

/**
 * Tells when to stop waiting for an acknowledgement. It starts short, so that a dead connection is replaced quickly,
 * and grows with each stall, so that a link that is merely slow is not torn down for ever.
 */
export class StallTimer {
  private waitedMs = 0;
  private patienceMs: number;
  private floorMs: number;

  constructor(private readonly shortestMs: number) {
    this.patienceMs = shortestMs;
    this.floorMs = shortestMs;
  }

  /** Adds time spent waiting, and returns true if that was too long. */
  expiresAfter(elapsedMs: number): boolean {
    this.waitedMs += elapsedMs;
    if (this.waitedMs <= this.patienceMs) return false;
    this.patienceMs = Math.min(this.patienceMs * GROWTH, LONGEST_MS);
    return true;
  }

  onDial(): void {
    this.waitedMs = 0;
  }

  /** A handshake measures the round trip, but does not show that a large frame can get through in time. */
  onHandshake(): void {
    this.floorMs = Math.max(this.shortestMs, 2 * this.waitedMs);
    this.patienceMs = Math.max(this.patienceMs, this.floorMs);
    this.waitedMs = 0;
  }

  onProgress(): void {
    this.patienceMs = Math.max(this.floorMs, this.patienceMs / 2, Math.min(2 * this.waitedMs, LONGEST_MS));
    this.waitedMs = 0;
  }

  reset(): void {
    this.patienceMs = this.shortestMs;
    this.floorMs = this.shortestMs;
  }
}
