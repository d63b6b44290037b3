import jStat from "jstat";

/** A figure with its 95 % confidence interval, which takes two trials at least. */
export interface Estimate {
  value: number;
  interval: [low: number, high: number] | null;
}

/** One value for each of some trials, in the order of running. */
export interface Sample {
  values: number[];
  /** If trials were added until an interval was narrow: how many of the values came before that began. */
  pilot?: number;
}

/** The squared standard error of a mean, and its degrees of freedom. */
interface Spread {
  variance: number;
  freedom: number;
}

const TAIL = 0.025;

/** Clopper and Pearson's exact interval, which also holds for the rare events that a study is about. */
export function proportion(part: number, whole: number): Estimate | null {
  if (whole === 0) return null;
  const low = part === 0 ? 0 : jStat.beta.inv(TAIL, part, whole - part + 1);
  const high = part === whole ? 1 : jStat.beta.inv(1 - TAIL, part + 1, whole - part);
  return { value: part / whole, interval: [low, high] };
}

function halfWidth({ variance, freedom }: Spread): number {
  return variance === 0 ? 0 : jStat.studentt.inv(1 - TAIL, freedom) * Math.sqrt(variance);
}

/**
 * Stopping when an interval is narrow favours samples that happen to vary little. Stein's interval, which takes the
 * variance from the pilot alone, is exact whenever one stops; the wider of it and the usual one is never too narrow.
 */
function spreadOf({ values, pilot = 0 }: Sample): Spread | undefined {
  if (values.length < 2) return undefined;
  const going = (count: number): Spread => ({
    variance: jStat.variance(values.slice(0, count), true) / values.length,
    freedom: count - 1,
  });
  const usual = going(values.length);
  return pilot >= 2 && pilot < values.length && halfWidth(going(pilot)) > halfWidth(usual) ? going(pilot) : usual;
}

/** Student's interval. It stops at 0 unless a value is negative. */
export function mean(sample: Sample): Estimate | null {
  const { values } = sample;
  if (values.length === 0) return null;
  const value = jStat.mean(values);
  const spread = spreadOf(sample);
  if (!spread) return { value, interval: null };
  const floor = values.some((one) => one < 0) ? -Infinity : 0;
  return { value, interval: [Math.max(floor, value - halfWidth(spread)), value + halfWidth(spread)] };
}

/** Welch and Satterthwaite's, for the difference of two independent means. */
function combined(one: Spread | undefined, other: Spread | undefined): Spread | undefined {
  if (!one || !other) return undefined;
  const variance = one.variance + other.variance;
  return { variance, freedom: variance ** 2 / (one.variance ** 2 / one.freedom + other.variance ** 2 / other.freedom) };
}

/**
 * The ratio of two positive means, by the delta method on its logarithm. Paired samples have their values in step, so
 * that what a pair had in common cancels.
 */
export function ratio(subject: Sample, reference: Sample, paired: boolean): Estimate {
  const [top, bottom] = [jStat.mean(subject.values), jStat.mean(reference.values)];
  const relative = (sample: Sample, to: number): Sample => ({
    ...sample,
    values: sample.values.map((one) => one / to),
  });
  const differences = (): number[] => subject.values.map((one, pair) => one / top - reference.values[pair]! / bottom);
  const spread = paired
    ? spreadOf({ ...subject, values: differences() })
    : combined(spreadOf(relative(subject, top)), spreadOf(relative(reference, bottom)));
  const value = top / bottom;
  const factor = spread && Math.exp(halfWidth(spread));
  return { value, interval: factor ? [value / factor, value * factor] : null };
}
