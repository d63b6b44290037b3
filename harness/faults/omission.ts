import { z } from "zod";
import { nodeList, nodeName } from "../campaign/fields.js";
import { DROP_DEMANDS, dropMessages } from "./drop.js";
import { defineFault, periodFields } from "./fault-type.js";
import { faultyField } from "./message-fault.js";
import { selectorFields, selectorProblems } from "./selector.js";

function linksOf(
  { node, direction, peers }: { node: string; direction: string; peers?: string[] },
  nodes: string[],
): { from: string[]; to: string[] } {
  const others = (peers ?? nodes).filter((other) => other !== node);
  return direction === "send" ? { from: [node], to: others } : { from: others, to: [node] };
}

export const omission = defineFault({
  summary: "Loses the messages that a node sends, or those that it should receive",
  schema: z.strictObject({
    type: z.literal("omission"),
    node: nodeName,
    direction: z.enum(["send", "receive"]),
    faulty: faultyField,
    peers: nodeList.optional().describe("The nodes at the other end. Default: all."),
    ...selectorFields,
    ...periodFields,
  }),
  needs: ["tap"],
  problems: (spec, { manifests }) =>
    spec.peers?.every((peer) => peer === spec.node)
      ? [{ path: ["peers"], message: `${spec.node} has no link to itself. Name another node.` }]
      : selectorProblems(spec, manifests, DROP_DEMANDS),
  inject: (fault, stage) =>
    dropMessages({ ...fault, ...linksOf(fault, stage.nodes) }, stage, fault.faulty ? fault.node : undefined),
});
