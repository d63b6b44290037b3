import type { CustomProperty } from "failsilent";
import { lastLists } from "./server-lists.js";

/** The correct servers end with the same list of servers. */
export default {
  name: "membership-agreement",
  kind: "liveness",
  check(history) {
    const lists = [...lastLists(history, history.debtors)].map(([node, list]) => ({ node, list: list.join(", ") }));
    const [first] = lists;
    const other = lists.find(({ list }) => list !== first!.list);
    return other && `${first!.node} ends with the servers [${first!.list}], and ${other.node} with [${other.list}].`;
  },
} satisfies CustomProperty;
