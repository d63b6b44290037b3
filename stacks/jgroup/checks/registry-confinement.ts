import type { CustomProperty } from "failsilent";
import { mayOutrunOthers } from "../../kit/checks/processes.js";
import { type Tenure, tenuresOf, titleOf } from "./tenures.js";

/** The view and all that lead to it. */
function ancestryOf(view: string, tenures: Tenure[]): Set<string> {
  const views = new Set([view]);
  for (const later of views) for (const tenure of tenures) if (tenure.next?.view === later) views.add(tenure.view);
  return views;
}

/** Bindings stay within their partition: a replica holds only what a call made in its view, or in one that leads to it. */
export default {
  name: "registry-confinement",
  check(history) {
    // A replica that is no witness may have brought anything to a merge.
    if (history.witnesses.length < history.nodes.length) return undefined;
    const tenures = tenuresOf(history);
    const madeIn = new Map<string, string[]>();
    for (const { view, records } of tenures) {
      for (const title of records.flatMap(({ called }) => called.map(titleOf)))
        madeIn.set(title, [...(madeIn.get(title) ?? []), view]);
    }
    for (const { node, view, records } of tenures) {
      const ancestry = ancestryOf(view, tenures);
      const held = records.flatMap((record) => (mayOutrunOthers(history, record) ? [] : record.table.map(titleOf)));
      const stray = held.find((title) => !madeIn.get(title)?.some((origin) => ancestry.has(origin)));
      if (stray)
        return `In view ${view} ${node} had ${stray}, which no call had made in that view or in one before it.`;
    }
    return undefined;
  },
} satisfies CustomProperty;
