import type { Random } from "../../campaign/random.js";
import type { Evidence } from "../../history/events.js";

export const REGIONS = ["heap", "stack", "text", "variable"] as const;
export type Region = (typeof REGIONS)[number];

/** One flip. Times are in milliseconds. */
export interface FlipRequest {
  region: Region;
  /** How many bits of the one byte flip. */
  bits: number;
  library?: string;
  /** Whether to use the debug registers. */
  track: boolean;
  /** How long to watch what the process runs. */
  profileMs: number;
  /** The hit of the breakpoint at which the flip comes. */
  hits: number;
  seed: number;
}

/** What became of a flipped byte: `activated` says whether it was used, and `by` how that is known. */
export type Activation = { activated: "yes" | "no" | "unknown"; by: string } & Evidence;

/** A flip's way back to whoever asked for it. */
export interface FlipSession {
  request: FlipRequest;
  random: Random;
  /** Aborts when the flip is no longer wanted, or the process has ended. */
  signal: AbortSignal;
  /** Says what the flip now waits for, as the reason to give if that never comes. From then on it slows the process. */
  awaiting(reason: string): void;
  /** Resolves once the evidence is on record. The process stays stopped until then, so no effect comes before it. */
  flipped(evidence: Evidence): Promise<void>;
  decided(activation: Activation): void;
}

/** A byte with `bits` distinct bits set, drawn uniformly. */
export function drawMask(bits: number, random: Random): number {
  const chosen = random.shuffled([0, 1, 2, 3, 4, 5, 6, 7]).slice(0, bits);
  return chosen.reduce((mask, bit) => mask | (1 << bit), 0);
}

export function describeChange(before: number, mask: number): Evidence {
  const isOneBit = (mask & (mask - 1)) === 0;
  return { ...(isOneBit && { bit: Math.log2(mask) }), mask, before, after: before ^ mask };
}
