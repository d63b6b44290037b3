import { z } from "zod";
import type { BytesToFlip } from "../agent/tap/link-rule.js";
import { integerRange, nodeName } from "../campaign/fields.js";
import { defineFault, periodFields } from "./fault-type.js";
import { applyRule } from "./message-fault.js";
import { demandFrames, linkFields, type PortDemand, selectorFields, selectorProblems } from "./selector.js";

const offsets = integerRange(0, "offset", "write an offset such as 40, a range such as 40..80, prefix or body.");

const PREFIX: PortDemand = {
  field: "bytes",
  isMetBy: ({ framing }) => framing.type === "length-prefix",
  lack: (stack) =>
    `${stack} sends these messages with no length prefix. Give offsets instead, or choose other messages.`,
};

function demandsOf({ bytes, copies }: { bytes?: BytesToFlip; copies: string }): PortDemand[] {
  return [...(bytes === "prefix" ? [PREFIX] : []), ...(copies === "all" ? [demandFrames("copies")] : [])];
}

export const corrupt = defineFault({
  summary: "Flips one bit of a message that a node sends, above the transport's checksum",
  schema: z.strictObject({
    type: z.literal("corrupt"),
    node: nodeName.describe("The sender."),
    to: linkFields.to,
    ...selectorFields,
    bytes: z
      .union([offsets, z.enum(["prefix", "body"])])
      .optional()
      .describe("Offsets from the first byte on the wire, the length prefix, or all after it. Default: anywhere."),
    copies: z
      .enum(["one", "all"])
      .default("one")
      .describe("Whether the same bit is flipped in the message's copies for the other receivers."),
    ...periodFields,
  }),
  needs: ["tap"],
  problems: (spec, { manifests }) => selectorProblems({ ...spec, from: [spec.node] }, manifests, demandsOf(spec)),
  async prepare({ copies }, stage): Promise<void> {
    if (copies === "all") await Promise.all(stage.nodes.map((node) => stage.agent(node).rememberSent()));
  },
  inject(fault, stage): Promise<void> {
    const { node, bytes, copies, nth, probability } = fault;
    const asksForMany = probability !== undefined || (nth !== undefined && nth.last > nth.first);
    const count = fault.count ?? (asksForMany ? undefined : 1);
    const action = { kind: "corrupt", bytes, allCopies: copies === "all" } as const;
    return applyRule(stage, { ...fault, from: [node], count }, { action, demands: demandsOf(fault) });
  },
});
