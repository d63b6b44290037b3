import type { CustomProperty } from "failsilent";
import { processOf } from "../../../kit/checks/processes.js";
import { outputIn, sidesIn } from "./stays.js";

/** A user outputs its own lines, and all that another user on its side outputs in their last view. */
export default {
  name: "chat-liveness",
  kind: "liveness",
  check(history) {
    for (const side of sidesIn(history)) {
      const lastStays = side.map((life) => life.at(-1)!);
      for (const life of side) {
        const { process, view } = life.at(-1)!;
        const own = history.broadcasts.filter((line) => processOf(line) === process).map(({ id }) => id);
        const heard = outputIn(...lastStays.filter((stay) => stay.view === view));
        const output = outputIn(...life);
        const id = [...own, ...heard].find((line) => !output.has(line));
        if (id !== undefined) return { message: `${process} never output ${id}.`, ids: [id] };
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
