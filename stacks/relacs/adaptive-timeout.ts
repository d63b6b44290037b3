const SAMPLES = 32;
const DEVIATIONS = 4;
/** As a multiple of the floor. It bounds the time to detect a crash, whatever went before. */
const CEILING = 8;

/** The silence to allow one peer: the mean of the latest gaps between its heartbeats, and four standard deviations. */
export class AdaptiveTimeout {
  private readonly gaps: number[] = [];
  private heardAt: number | undefined;
  private timeoutMs: number;

  constructor(private readonly floorMs: number) {
    this.timeoutMs = floorMs;
  }

  get ms(): number {
    return this.timeoutMs;
  }

  onHeartbeat(now: number): void {
    const { gaps, heardAt } = this;
    this.heardAt = now;
    if (heardAt === undefined) return;
    // A long gap was a partition, whose length says nothing about the link.
    if (gaps.push(Math.min(now - heardAt, 2 * this.timeoutMs)) > SAMPLES) gaps.shift();
    const mean = gaps.reduce((sum, gap) => sum + gap) / gaps.length;
    const variance = gaps.reduce((sum, gap) => sum + (gap - mean) ** 2, 0) / gaps.length;
    const estimate = mean + DEVIATIONS * Math.sqrt(variance);
    this.timeoutMs = Math.min(Math.max(estimate, this.floorMs), CEILING * this.floorMs);
  }
}
