import type { CustomProperty } from "failsilent";
import { outputIn, viewsIn } from "./stays.js";

/** If a user goes from one view to the next, all who are in both have output the same lines in the first. */
export default {
  name: "chat-agreement",
  check(history) {
    for (const stays of viewsIn(history)) {
      const outputs = new Map(stays.map((stay) => [stay.process, outputIn(stay)]));
      for (const { view, next } of stays) {
        if (next?.mayOutrunOthers) continue;
        const survivors = [...outputs].filter(([user]) => next?.members.includes(user));
        for (const [user, lines] of survivors) {
          for (const [other, otherLines] of survivors) {
            const id = [...lines].find((line) => !otherLines.has(line));
            if (id === undefined) continue;
            return {
              message: `${user} output ${id} in the view ${view}, and the survivor ${other} did not.`,
              ids: [id],
            };
          }
        }
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
