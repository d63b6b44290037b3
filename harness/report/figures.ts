import type { Estimate } from "../stats/intervals.js";

/** Numbers for people: about three significant digits. */

export function figure(value: number | null): string {
  if (value === null) return "-";
  const size = Math.abs(value);
  if (size > 0 && size < 0.1) return String(Number(value.toPrecision(2)));
  return value.toFixed(size >= 100 || size === 0 ? 0 : size >= 10 ? 1 : 2);
}

/** A mean, and how far its interval reaches to either side. */
export function meanText(estimate: Estimate | null): string {
  if (!estimate?.interval) return figure(estimate?.value ?? null);
  const value = figure(estimate.value);
  const decimals = value.split(".")[1]?.length ?? 0;
  // Rounded up, so that it never claims more than the data do.
  const reach = Math.ceil((estimate.interval[1] - estimate.value) * 10 ** decimals - 1e-6) / 10 ** decimals;
  return `${value} ±${Math.max(0, reach).toFixed(decimals)}`;
}

function ranged(estimate: Estimate | null, text: (value: number) => string): string {
  if (!estimate) return "-";
  const { value, interval } = estimate;
  return interval ? `${text(value)} (${text(interval[0])} to ${text(interval[1])})` : text(value);
}

export function percentText(fraction: number): string {
  return `${Number((100 * fraction).toPrecision(3))}%`;
}

export function rateText(estimate: Estimate | null): string {
  return ranged(estimate, percentText);
}

/** A ratio as a change, such as `+25.0%`. */
export function changeText(estimate: Estimate | null): string {
  return ranged(estimate, (ratio) => {
    const percent = 100 * (ratio - 1);
    return `${percent < 0 ? "-" : "+"}${Math.abs(percent).toFixed(Math.abs(percent) >= 100 ? 0 : 1)}%`;
  });
}
