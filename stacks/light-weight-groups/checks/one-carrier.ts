import type { CustomProperty } from "failsilent";
import { groupBy, processOf } from "../../kit/checks/processes.js";
import { recordsOf, titleOf } from "./records.js";

/** All who install a light view do so on one heavy-weight group, whose view has all of its members. */
export default {
  name: "one-carrier",
  check(history) {
    const records = groupBy(recordsOf(history, "mapped"), processOf);
    const firsts = new Map<string, { node: string; carrier: number }>();
    for (const { node, incarnation, group = "", view, members } of history.installs) {
      if (!members.includes(node)) continue;
      const title = `the view ${view} of ${titleOf(group)}`;
      const own = records.get(processOf({ node, incarnation }))?.shift();
      if (own?.view !== view) return `${node} installed ${title} on no carrier.`;
      const stranger = members.find((member) => !own.carried.includes(member));
      if (stranger) return `${node} installed ${title} with ${stranger}, who was not in the carrier ${own.carrier}.`;
      const first = firsts.get(title) ?? own;
      firsts.set(title, first);
      if (first.carrier !== own.carrier) {
        return `${first.node} has ${title} on the carrier ${first.carrier}, and ${node} on ${own.carrier}.`;
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
