import { z } from "zod";
import { nodeName, positiveDuration } from "../campaign/fields.js";
import { defineFault, periodFields } from "./fault-type.js";

export const memoryFlip = defineFault({
  summary: "Flips bits in the memory of a live node",
  schema: z.strictObject({
    type: z.literal("memory-flip"),
    node: nodeName,
    region: z.literal("heap").default("heap"),
    every: positiveDuration.optional().describe("Flips again at this interval. Default: once."),
    ...periodFields,
  }),
  needs: ["memory", "confinement"],
  async inject({ node, region, every, seed, for: lasts }, stage): Promise<void> {
    stage.record({ phase: "start", node });
    await stage.agent(node).startFlips({ fault: stage.fault, region, every, seed });
    await stage.last(lasts, () => stage.agent(node).stopFlips(stage.fault));
  },
});
