import type { CustomProperty } from "failsilent";
import { livesIn, recorded } from "./stays.js";

/** Several servers may be active for a while, but no two serve one request. */
export default {
  name: "served-once",
  check(history) {
    const servers = new Map<string, string>();
    for (const life of livesIn(history)) {
      const { process } = life[0]!;
      for (const { id } of recorded(life, "served")) {
        if (servers.has(id)) return { message: `${servers.get(id)} and ${process} both served ${id}.`, ids: [id] };
        servers.set(id, process);
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
