import { z } from "zod";
import { nodeName } from "../campaign/fields.js";
import { defineFault, periodFields } from "./fault-type.js";

export const pause = defineFault({
  summary: "Freezes a node, as a long garbage collection or a suspended machine would",
  schema: z.strictObject({ type: z.literal("pause"), node: nodeName, ...periodFields }),
  needs: [],
  async inject({ node, for: lasts }, stage): Promise<void> {
    stage.record({ phase: "start", node });
    await stage.agent(node).pause(stage.fault, lasts === undefined);
    await stage.last(lasts, async (healed) => {
      if (healed) await stage.agent(node).resume(stage.fault);
    });
  },
});
