import type { CheckedHistory, CustomProperty } from "failsilent";
import { hasCrashed } from "../../kit/checks/processes.js";
import { type Entry, finalTenuresOf, keyOf, tableOf } from "./tenures.js";

function whyGone(history: CheckedHistory, side: string[], { server, incarnation }: Entry): string | undefined {
  if (hasCrashed(history, { node: server, incarnation })) return "has crashed";
  if (history.sides.some((other) => other !== side && other.includes(server))) return "is cut off";
  const last = history.installs.findLast(({ node, group }) => node === server && group === undefined);
  return side.includes(server) && last && !last.members.includes(server) ? "has left its group" : undefined;
}

/** In the end no replica lists a server that has crashed, is on another side, or has left its group. */
export default {
  name: "registry-expiry",
  kind: "liveness",
  check(history) {
    for (const { side, replicas } of finalTenuresOf(history)) {
      for (const replica of replicas) {
        for (const entry of tableOf(replica).filter(({ bound }) => bound)) {
          const reason = whyGone(history, side, entry);
          if (reason) return `At the end ${replica.node} still lists ${keyOf(entry)}, although that server ${reason}.`;
        }
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
