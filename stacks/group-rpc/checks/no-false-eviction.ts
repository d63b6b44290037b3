import type { CustomProperty } from "failsilent";
import { lastLists } from "./server-lists.js";

/** No correct server takes a correct one off its list, whatever the faulty ones say. Lists only shrink. */
export default {
  name: "no-false-eviction",
  check(history) {
    const lists = lastLists(history, history.correct);
    for (const [node, list] of lists) {
      const victim = [...lists.keys()].find((server) => !list.includes(server));
      if (victim) return `${node} evicted ${victim === node ? "itself" : victim}, a correct server.`;
    }
    return undefined;
  },
} satisfies CustomProperty;
