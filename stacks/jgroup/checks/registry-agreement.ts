import type { CustomProperty } from "failsilent";
import { differenceOf, tableOf, tenuresOf } from "./tenures.js";

/** Replicas that start a view with equal tables, and go on to the same next view, end it with equal tables. */
export default {
  name: "registry-agreement",
  check(history) {
    const ended = tenuresOf(history).filter(({ next }) => next);
    for (const one of ended) {
      for (const other of ended.filter(({ view, next }) => view === one.view && next?.view === one.next?.view)) {
        const entry = !differenceOf(one.opening, other.opening) && differenceOf(tableOf(one), tableOf(other));
        if (entry)
          return `${one.node} and ${other.node} began view ${one.view} with equal tables and both went on to ${one.next?.view}, but only one of them then had ${entry}.`;
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
