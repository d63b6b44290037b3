import { z } from "zod";
import { nodeList, positiveDuration } from "../campaign/fields.js";
import { defineFault, periodFields } from "./fault-type.js";
import { applyRule, messageField, messageTypeProblems } from "./message-fault.js";

export const delay = defineFault({
  summary: "Holds messages back on directed links",
  schema: z.strictObject({
    type: z.literal("delay"),
    from: nodeList.optional().describe("The senders. Default: all."),
    to: nodeList.optional().describe("The receivers. Default: all."),
    message: messageField,
    by: positiveDuration,
    ...periodFields,
  }),
  needs: ["tap"],
  problems: ({ message }, { manifests }) => messageTypeProblems(message, manifests),
  taps: ({ from }, nodes) => from ?? nodes,
  inject: ({ from, to, message, by, seed, for: lasts }, stage) =>
    applyRule(stage, from ?? stage.nodes, { to, message, seed, action: { kind: "delay", ms: by } }, lasts),
});
