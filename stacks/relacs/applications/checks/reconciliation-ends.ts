import type { CustomProperty } from "failsilent";
import { recorded, sidesIn } from "./stays.js";

/** In its last view each worker comes to divide the jobs among all members. */
export default {
  name: "reconciliation-ends",
  kind: "liveness",
  check(history) {
    for (const life of sidesIn(history).flat()) {
      const last = life.at(-1)!;
      if (recorded([last], "reconciled").length === 0)
        return `${last.process} never reconciled in the view ${last.view}.`;
    }
    return undefined;
  },
} satisfies CustomProperty;
