import type { CustomProperty } from "failsilent";
import { describe, endingsOf } from "./last-mappings.js";
import { titleOf } from "./records.js";

function listOf(entries: string[]): string {
  return entries.sort().join(" and ") || "nothing";
}

/** In the end each replica of the name service has the mappings that are in use on its side, and no others. */
export default {
  name: "name-convergence",
  kind: "liveness",
  check(history) {
    for (const { group, members, replicas } of endingsOf(history)) {
      const inUse = listOf([...new Set([...members.values()].map(describe))]);
      for (const [node, entries] of replicas) {
        const kept = listOf(entries.map(describe));
        if (kept !== inUse)
          return `For ${titleOf(group)}, the name service at ${node} keeps ${kept}, but ${inUse} is in use.`;
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
