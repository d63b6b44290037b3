import { SimulatedNode } from "../../../stacks/kit/simulator/simulated-node.js";
import { StreamEnd } from "../../../stacks/kit/simulator/stream-end.js";
import { VirtualClock } from "../../../stacks/kit/simulator/virtual-clock.js";

const SLOT_BYTES = 8;

/** Roughly the bytes that a stack holds, found by walking its fields. The simulator's own objects are left out. */
export function stateSize(value: unknown, seen = new Set<object>()): number {
  if (typeof value === "string") return SLOT_BYTES + value.length;
  if (typeof value !== "object" || value === null || seen.has(value)) return SLOT_BYTES;
  if (value instanceof SimulatedNode || value instanceof StreamEnd || value instanceof VirtualClock) return SLOT_BYTES;
  seen.add(value);
  if (Buffer.isBuffer(value)) return SLOT_BYTES + value.length;
  const parts = value instanceof Map || value instanceof Set ? [...value] : Object.values(value);
  return parts.reduce((sum: number, part) => sum + stateSize(part, seen), SLOT_BYTES);
}
