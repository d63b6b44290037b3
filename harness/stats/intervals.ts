import jStat from "jstat";

/** A figure with its 95 % confidence interval. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

const TAIL = 0.025;

/** Clopper and Pearson's exact interval, which also holds for the rare events that a study is about. */
export function proportion(part: number, whole: number): Estimate | null {
  if (whole === 0) return null;
  return {
    value: part / whole,
    low: part === 0 ? 0 : jStat.beta.inv(TAIL, part, whole - part + 1),
    high: part === whole ? 1 : jStat.beta.inv(1 - TAIL, part + 1, whole - part),
  };
}
