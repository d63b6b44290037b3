import { z } from "zod";
import { duration, positiveDuration } from "../campaign/fields.js";
import { defineFault, periodFields } from "./fault-type.js";
import { applyRule, faultyField, outlastsSettle } from "./message-fault.js";
import { linkFields, selectorFields, selectorProblems } from "./selector.js";

export const delay = defineFault({
  summary: "Holds messages back on directed links",
  schema: z.strictObject({
    type: z.literal("delay"),
    ...linkFields,
    ...selectorFields,
    by: positiveDuration,
    jitter: duration.optional().describe("Each delay is drawn evenly from `by` less this to `by` plus this."),
    faulty: faultyField,
    ...periodFields,
  }),
  needs: ["tap"],
  problems(spec, { manifests }) {
    if ((spec.jitter ?? 0) > spec.by)
      return [{ path: ["jitter"], message: 'this is more than "by", and no message can leave early. Lower it.' }];
    if (spec.faulty && spec.from?.length !== 1)
      return [{ path: ["faulty"], message: 'this blames the one node that sends late. Name it alone in "from".' }];
    return selectorProblems(spec, manifests);
  },
  inject: (fault, stage) =>
    applyRule(stage, fault, {
      action: { kind: "delay", ms: fault.by, jitterMs: fault.jitter },
      blames: fault.faulty ? fault.from![0] : undefined,
      starves: ({ receivers, lingersMs }) =>
        lingersMs > 0 && outlastsSettle(fault.by + (fault.jitter ?? 0), stage) ? receivers : [],
    }),
});
