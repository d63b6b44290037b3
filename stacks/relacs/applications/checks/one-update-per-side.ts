import type { CustomProperty } from "failsilent";
import { groupBy } from "../../../kit/checks/processes.js";
import { recorded, viewsIn } from "./stays.js";

/** Workers that come from a reconciled view send one update between them if they meet others, and otherwise none. */
export default {
  name: "one-update-per-side",
  check(history) {
    for (const stays of viewsIn(history)) {
      const undisturbed = stays.filter(({ previous }) => previous && recorded([previous], "reconciled").length > 0);
      for (const [origin, side] of groupBy(undisturbed, ({ previous }) => previous!.view)) {
        const { view, members, previous } = side[0]!;
        const allowed = members.some((member) => !previous!.members.includes(member)) ? 1 : 0;
        const sent = recorded(side, "updated").length;
        if (sent > allowed)
          return `The workers from the view ${origin} sent ${sent} updates in the view ${view}, and not ${allowed}.`;
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
