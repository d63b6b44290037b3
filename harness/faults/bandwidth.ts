import { z } from "zod";
import { dataRate } from "../campaign/fields.js";
import { defineFault, periodFields } from "./fault-type.js";
import { applyRule } from "./message-fault.js";
import { linkFields, selectorFields, selectorProblems } from "./selector.js";

export const bandwidth = defineFault({
  summary: "Caps the data rate of directed links",
  schema: z.strictObject({
    type: z.literal("bandwidth"),
    ...linkFields,
    ...selectorFields,
    rate: dataRate.describe("For each link, such as 100kB/s or 10Mbit/s."),
    ...periodFields,
  }),
  needs: ["tap"],
  problems: (spec, { manifests }) => selectorProblems(spec, manifests),
  inject: (fault, stage) =>
    applyRule(stage, fault, {
      action: { kind: "pace", bytesPerSecond: fault.rate },
      starves: ({ backlogged }) => backlogged,
    }),
});
