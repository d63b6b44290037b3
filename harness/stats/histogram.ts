import { build, decodeFromCompressedBase64, encodeIntoCompressedBase64, type Histogram } from "hdr-histogram-js";

/** Times in an HDR histogram of microseconds: exact to 2 ms, and to a thousandth above. */
export class TimeHistogram {
  readonly #histogram: Histogram = build({ numberOfSignificantValueDigits: 3 });

  /** Leaves out what never happened. */
  static of(milliseconds: Iterable<number>): TimeHistogram {
    const times = new TimeHistogram();
    for (const ms of milliseconds)
      if (Number.isFinite(ms)) times.#histogram.recordValue(Math.max(0, Math.round(1000 * ms)));
    return times;
  }

  get count(): number {
    return this.#histogram.totalCount;
  }

  /** By nearest rank. */
  percentile(percent: number): number | null {
    return this.count > 0 ? this.#histogram.getValueAtPercentile(percent) / 1000 : null;
  }

  /** In HdrHistogram's own compressed form, which its other ports read too. */
  encode(): string {
    return encodeIntoCompressedBase64(this.#histogram);
  }

  addEncoded(encoded: string): void {
    this.#histogram.add(decodeFromCompressedBase64(encoded));
  }
}
