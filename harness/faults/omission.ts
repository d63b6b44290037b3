import { z } from "zod";
import { nodeName } from "../campaign/fields.js";
import { DROP_DEMANDS, dropMessages } from "./drop.js";
import { defineFault, periodFields } from "./fault-type.js";
import { selectorFields, selectorProblems } from "./selector.js";

function linksOf(
  { node, direction }: { node: string; direction: string },
  nodes: string[],
): { from: string[]; to: string[] } {
  const others = nodes.filter((other) => other !== node);
  return direction === "send" ? { from: [node], to: others } : { from: others, to: [node] };
}

export const omission = defineFault({
  summary: "Loses the messages that a node sends, or those that it should receive",
  schema: z.strictObject({
    type: z.literal("omission"),
    node: nodeName,
    direction: z.enum(["send", "receive"]),
    ...selectorFields,
    ...periodFields,
  }),
  needs: ["tap"],
  problems: (spec, { manifests }) => selectorProblems(spec, manifests, DROP_DEMANDS),
  inject: (fault, stage) => dropMessages({ ...fault, ...linksOf(fault, stage.nodes) }, stage),
});
