import type { PlannedFault } from "../faults/fault-table.js";
import type { Workload } from "../workloads/workload-table.js";

/** The way back from parsed fields to the words of a campaign file. */

export type Fields = Record<string, unknown>;

const DURATIONS = new Set([
  ...["at", "for", "restartAfter", "by", "jitter", "every", "profile", "within", "cut", "open", "offset"],
  ...["warmup", "duration", "timeout", "latency", "step", "work"],
  ...["startup", "settle", "quiet", "lateness", "time", "lan", "wan", "delay"],
]);
const PERCENTAGES = new Set(["precision", "commuting", "deposits", "local", "internal"]);

/** Without an exponent, which no unit takes. */
const decimal = (amount: number): string => amount.toFixed(6).replace(/\.?0+$/, "");

function spelledValue(key: string, value: unknown): unknown {
  if (typeof value === "number" && DURATIONS.has(key)) return `${decimal(value)}ms`;
  if (typeof value === "number" && PERCENTAGES.has(key)) return `${decimal(100 * value)}%`;
  if (typeof value === "number" && key === "drift") return `${decimal(value)}ppm`;
  if (Array.isArray(value)) return value.map((item) => spelledValue("", item));
  // The keys of these are a user's own words.
  if (typeof value !== "object" || value === null || key === "mix" || key === "lans") return value;
  if ("first" in value && "last" in value)
    return value.first === value.last ? value.first : `${value.first}..${value.last}`;
  return spelled(value);
}

export function spelled(fields: object): Fields {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  // A bank's deposits are a share, and a tuple space's a number.
  const isCount = (key: string): boolean => key === "deposits" && "type" in fields && fields.type === "tuple-space";
  return Object.fromEntries(given.map(([key, value]) => [key, isCount(key) ? value : spelledValue(key, value)]));
}

export function spelledFault(fault: PlannedFault): Fields {
  return { ...spelled(fault), ...(fault.type === "bandwidth" && { rate: `${decimal(fault.rate)}B/s` }) };
}

/** Less the totals that parsing adds, which would clash with the fields that they come from. */
export function ownFieldsOf(workload: Workload): Fields {
  if (workload.type !== "broadcast") return { ...workload };
  const { type, rate, messages, ...rest } = workload;
  const { steps, rates, duration } = rest;
  return { type, ...(!steps && !rates && { rate }), ...(!steps && !duration && { messages }), ...rest };
}
