import type { CellKey } from "../campaign/points.js";
import { type Estimate, mean, ratio } from "./intervals.js";
import { metricOf } from "./metric-table.js";
import type { MetricSample } from "./samples.js";

/** `higher` and `lower` are for a metric of which neither direction is better. */
export type Answer = "better" | "worse" | "higher" | "lower" | "equivalent" | "inconclusive";

/** A cell's mean beside that of another variant or run. */
export interface Comparison extends CellKey {
  metric: string;
  /** The variant that it is compared with. */
  against: string;
  value: number | null;
  reference: number | null;
  /** The value over the reference. Null if either is missing, or only the reference is 0. */
  ratio: Estimate | null;
  answer: Answer;
  /** Ratios within this fraction of 1 count as equivalent. */
  margin: number;
  /** Why the figures may be too good. */
  doubt?: string;
}

/** The ratios that the data allow, with 95 % confidence. */
export type Bounds = [low: number, high: number];

const ANYTHING: Bounds = [0, Infinity];

/** A ratio has no interval where a mean is 0, but the other side's interval still says whether they differ. */
function ratioOf(subject: MetricSample, reference: MetricSample, paired: boolean): [Estimate | null, Bounds] {
  const [top, bottom] = [mean(subject), mean(reference)];
  if (!top || !bottom || top.value < 0 || bottom.value < 0) return [null, ANYTHING];
  if (top.value > 0 && bottom.value > 0) {
    const estimate = ratio(subject, reference, paired);
    return [estimate, estimate.interval ?? ANYTHING];
  }
  if (!top.interval || !bottom.interval) return [null, ANYTHING];
  if (top.value > 0) return [null, top.interval[0] > 0 ? [Infinity, Infinity] : [1, Infinity]];
  const value = bottom.value > 0 ? 0 : 1;
  const interval: Bounds = [value, bottom.interval[0] > 0 ? 0 : 1];
  return [{ value, interval }, interval];
}

function answerOf([low, high]: Bounds, metric: string, margin: number): Answer {
  if (low >= 1 - margin && high <= 1 + margin) return "equivalent";
  if (low <= 1 && high >= 1) return "inconclusive";
  const direction = low > 1 ? "higher" : "lower";
  const { better } = metricOf(metric);
  if (!better) return direction;
  return direction === better ? "better" : "worse";
}

export function compareSamples(
  about: Pick<Comparison, keyof CellKey | "metric" | "against" | "margin">,
  [subject, reference]: [MetricSample, MetricSample],
  paired: boolean,
): { comparison: Comparison; bounds: Bounds } {
  const { variant, scenario, point, metric, against, margin } = about;
  const [estimate, bounds] = ratioOf(subject, reference, paired);
  const isSingle = Math.min(subject.values.length, reference.values.length) < 2;
  const ofReference = reference.doubt && `in the reference, ${reference.doubt}`;
  const doubt = subject.doubt ?? ofReference ?? (isSingle ? "an interval needs 2 trials a side" : undefined);
  const [value, referenceValue] = [subject, reference].map((sample) => mean(sample)?.value ?? null);
  const answer = doubt ? "inconclusive" : answerOf(bounds, metric, margin);
  const figures = { value: value!, reference: referenceValue!, ratio: estimate };
  return { comparison: { variant, scenario, point, metric, against, ...figures, answer, margin, doubt }, bounds };
}
