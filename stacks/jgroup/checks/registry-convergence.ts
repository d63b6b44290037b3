import type { CustomProperty } from "failsilent";
import { differenceOf, type Entry, finalTenuresOf, keyOf, tableOf, titleOf } from "./tenures.js";

/** Renewals go on for ever, so the version of a live binding does not count. */
const lastingPartOf = (entry: Entry): string =>
  entry.bound ? `the binding of ${keyOf(entry)}, incarnation ${entry.incarnation}` : titleOf(entry);

/** Replicas that are in touch end with the same bindings and tombstones. */
export default {
  name: "registry-convergence",
  kind: "liveness",
  check(history) {
    for (const { replicas } of finalTenuresOf(history)) {
      const first = replicas[0]!;
      for (const other of replicas) {
        const entry = differenceOf(tableOf(first), tableOf(other), lastingPartOf);
        if (entry) return `${first.node} and ${other.node} are in touch, but at the end only one of them has ${entry}.`;
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
