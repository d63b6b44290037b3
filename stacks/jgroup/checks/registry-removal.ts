import type { CustomProperty } from "failsilent";
import { keyOf, tenuresOf, titleOf } from "./tenures.js";

/** A removed binding does not return: once a replica knows of a removal, it lists the server only by a later `bind`. */
export default {
  name: "registry-removal",
  check(history) {
    const removedUpTo = new Map<string, number>();
    for (const { node, incarnation, view, records } of tenuresOf(history)) {
      for (const entry of records.flatMap(({ called, table }) => [...called.filter(({ bound }) => !bound), ...table])) {
        const key = `${node} ${incarnation} ${keyOf(entry)}`;
        const removed = removedUpTo.get(key) ?? -1;
        if (!entry.bound) removedUpTo.set(key, Math.max(removed, entry.version));
        else if (entry.version <= removed)
          return `In view ${view} ${node} had ${titleOf(entry)}, although it had seen it removed at version ${removed}.`;
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
