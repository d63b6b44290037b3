import type { CustomProperty } from "failsilent";

/** Replicas that have applied equally many statements and changes of view hold the same tuples and parked statements. */
export default {
  name: "equal-states",
  check({ records }) {
    const firstAt = new Map<number, { node: string; digest: string }>();
    for (const { node, kind, data } of records) {
      if (kind !== "state") continue;
      const { position, digest } = data as { position: number; digest: string };
      const first = firstAt.get(position) ?? { node, digest };
      firstAt.set(position, first);
      if (first.digest !== digest)
        return `At the position ${position} of the order, ${first.node} has the state ${first.digest} and ${node} has ${digest}.`;
    }
    return undefined;
  },
} satisfies CustomProperty;
