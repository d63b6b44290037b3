import type { CustomProperty } from "failsilent";
import { recorded, sidesIn } from "./stays.js";

/** In the end each side has exactly one active server. */
export default {
  name: "one-active-server",
  kind: "liveness",
  check(history) {
    for (const side of sidesIn(history)) {
      const active = side.filter((life) => recorded(life, "activated").length > recorded(life, "deactivated").length);
      if (active.length === 1) continue;
      const names = side.map((life) => life[0]!.node).join(", ");
      return `The side of ${names} ends with ${active.length} active servers.`;
    }
    return undefined;
  },
} satisfies CustomProperty;
