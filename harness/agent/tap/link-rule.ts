import type { ByteRange } from "../../campaign/fields.js";
import type { Random } from "../../campaign/random.js";
import type { Evidence } from "../../history/events.js";

export type Action = { kind: "corrupt"; bytes?: ByteRange } | { kind: "delay"; ms: number };

/** What one fault does to the messages that one node sends. */
export interface LinkRule {
  fault: number;
  /** Default: every receiver. */
  to?: string[];
  /** Default: every type. */
  message?: string;
  /** The rule is spent after this many messages. Default: never. */
  limit?: number;
  seed: number;
  action: Action;
}

/** A message on its way through the tap. Each rule that matches amends it. */
export interface Transit {
  bytes: Buffer;
  delayMs: number;
}

function flipBit(transit: Transit, range: ByteRange | undefined, random: Random): Evidence | undefined {
  const { length } = transit.bytes;
  const first = range?.first ?? 0;
  if (first >= length) return undefined;
  const offset = random.integer(first, Math.min(range?.last ?? Infinity, length - 1));
  const bit = random.integer(0, 7);
  const before = transit.bytes[offset]!;
  const after = before ^ (1 << bit);
  transit.bytes = Buffer.from(transit.bytes);
  transit.bytes[offset] = after;
  return { length, offset, bit, before, after };
}

/** Returns the evidence, or undefined if the action cannot apply to this message. */
export function act(action: Action, transit: Transit, random: Random): Evidence | undefined {
  switch (action.kind) {
    case "corrupt":
      return flipBit(transit, action.bytes, random);
    case "delay":
      transit.delayMs += action.ms;
      return { delayMs: action.ms };
  }
}
