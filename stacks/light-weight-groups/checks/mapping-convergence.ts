import type { CustomProperty } from "failsilent";
import { describe, endingsOf } from "./last-mappings.js";
import { titleOf } from "./records.js";

/** In the end the members of a group that are in touch have one view, on one heavy-weight group. */
export default {
  name: "mapping-convergence",
  kind: "liveness",
  check(history) {
    for (const { group, members } of endingsOf(history)) {
      const [first, ...rest] = [...members].map(([node, entry]) => ({ node, place: describe(entry) }));
      const other = rest.find(({ place }) => place !== first?.place);
      if (first && other) {
        return `In ${titleOf(group)}, ${first.node} ends in ${first.place}, and ${other.node} in ${other.place}.`;
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
