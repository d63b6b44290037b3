import type { Random } from "../../../stacks/kit/simulator/random.js";
import { SimulatedNode } from "../../../stacks/kit/simulator/simulated-node.js";
import { StreamEnd } from "../../../stacks/kit/simulator/stream-end.js";

type Flip = (random: Random) => void;

/** One flip for each number and buffer that a stack holds in a field. */
export function possibleFlips(value: unknown, seen = new Set<object>()): Flip[] {
  if (typeof value !== "object" || value === null || seen.has(value)) return [];
  if (value instanceof SimulatedNode || value instanceof StreamEnd) return [];
  seen.add(value);
  if (Buffer.isBuffer(value)) {
    const flip: Flip = (random) => {
      value[random.integer(0, value.length - 1)]! ^= 1 << random.integer(0, 7);
    };
    return value.length > 0 ? [flip] : [];
  }
  if (value instanceof Map || value instanceof Set) {
    return [...value.values()].flatMap((part) => possibleFlips(part, seen));
  }
  const fields = value as Record<string, unknown>;
  return Object.entries(fields).flatMap(([name, part]): Flip[] => {
    // These are shared with the other nodes and with later simulations.
    if (["params", "protection", "codec"].includes(name)) return [];
    if (typeof part !== "number") return possibleFlips(part, seen);
    return [
      (random) => {
        fields[name] = part ^ (1 << random.integer(0, 7));
      },
    ];
  });
}
