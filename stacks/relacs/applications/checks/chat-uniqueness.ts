import type { CustomProperty } from "failsilent";
import { livesIn, outputIn } from "./stays.js";

/** All who output a line do so in the same view. */
export default {
  name: "chat-uniqueness",
  check(history) {
    const views = new Map<string, string>();
    for (const stay of livesIn(history).flat()) {
      for (const id of outputIn(stay)) {
        const view = views.get(id) ?? stay.view;
        if (view !== stay.view)
          return { message: `${id} was output in the views ${view} and ${stay.view}.`, ids: [id] };
        views.set(id, view);
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
