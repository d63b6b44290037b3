import type { CustomProperty } from "failsilent";
import { processOf } from "../../../kit/checks/processes.js";
import { recorded, sidesIn } from "./stays.js";

/** On each side where the computation has begun, every worker ends with all results. */
export default {
  name: "jobs-finished",
  kind: "liveness",
  check(history) {
    const loaded = new Set(history.deliveries.map(processOf));
    for (const side of sidesIn(history)) {
      const hasBegun = side.some((life) => {
        const { node, process } = life[0]!;
        const isRestarted = history.crashes.some((crash) => crash.node === node);
        return isRestarted || loaded.has(process) || recorded(life, "learnt").length > 0;
      });
      const unfinished = side.find((life) => recorded(life, "finished").length === 0);
      if (!hasBegun || !unfinished) continue;
      const held = recorded(unfinished, "learnt").flatMap(({ jobs }) => jobs).length;
      return `${unfinished[0]!.process} never finished. It holds ${held} results.`;
    }
    return undefined;
  },
} satisfies CustomProperty;
