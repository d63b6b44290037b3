import type { IntegerRange } from "../../campaign/fields.js";
import type { Random } from "../../campaign/random.js";
import type { Evidence } from "../../history/events.js";
import { prefixWidthOf } from "./framing.js";
import type { BytesToFlip } from "./link-rule.js";
import type { Sent, Transit } from "./transit.js";

export interface BitPlace {
  offset: number;
  bit: number;
}

function offsetsOf(where: BytesToFlip | undefined, { port }: Sent): IntegerRange {
  if (where === "prefix") return { first: 0, last: prefixWidthOf(port.framing) - 1 };
  if (where === "body") return { first: prefixWidthOf(port.framing), last: Infinity };
  return where ?? { first: 0, last: Infinity };
}

/** Undefined if the message has no such bytes. */
export function chooseBit(where: BytesToFlip | undefined, sent: Sent, random: Random): BitPlace | undefined {
  const { first, last } = offsetsOf(where, sent);
  const lastPresent = Math.min(last, sent.bytes.length - 1);
  return first > lastPresent ? undefined : { offset: random.integer(first, lastPresent), bit: random.integer(0, 7) };
}

export function flipBit(transit: Transit, { offset, bit }: BitPlace): Evidence {
  const before = transit.bytes[offset]!;
  const after = before ^ (1 << bit);
  transit.bytes = Buffer.from(transit.bytes);
  transit.bytes[offset] = after;
  return { length: transit.bytes.length, offset, bit, before, after };
}
