import { z } from "zod";
import { defineFault, periodFields } from "./fault-type.js";
import { applyRule } from "./message-fault.js";
import { demandFrames, linkFields, selectorFields, selectorProblems } from "./selector.js";

const demands = [demandFrames()];

export const duplicate = defineFault({
  summary: "Sends messages twice on directed links",
  schema: z.strictObject({ type: z.literal("duplicate"), ...linkFields, ...selectorFields, ...periodFields }),
  needs: ["tap"],
  problems: (spec, { manifests }) => selectorProblems(spec, manifests, demands),
  inject: (fault, stage) => applyRule(stage, fault, { action: { kind: "duplicate" }, demands }),
});
