import { z } from "zod";
import { positiveDuration } from "../campaign/fields.js";
import { defineFault, periodFields } from "./fault-type.js";
import { applyRule, outlastsSettle } from "./message-fault.js";
import { demandFrames, linkFields, selectorFields, selectorProblems } from "./selector.js";

const demands = [demandFrames()];

export const reorder = defineFault({
  summary: "Lets the next message on a link overtake a message",
  schema: z.strictObject({
    type: z.literal("reorder"),
    ...linkFields,
    ...selectorFields,
    within: positiveDuration.prefault("100ms").describe("The longest that a message waits to be overtaken."),
    ...periodFields,
  }),
  needs: ["tap"],
  problems: (spec, { manifests }) => selectorProblems(spec, manifests, demands),
  inject: (fault, stage) =>
    applyRule(stage, fault, {
      action: { kind: "reorder", withinMs: fault.within },
      demands,
      starves: ({ backlogged }) => (outlastsSettle(fault.within, stage) ? backlogged : []),
    }),
});
