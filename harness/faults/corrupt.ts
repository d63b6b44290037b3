import { z } from "zod";
import { byteRange, nodeName } from "../campaign/fields.js";
import { defineFault, periodFields } from "./fault-type.js";
import { applyRule, messageField, messageTypeProblems } from "./message-fault.js";

export const corrupt = defineFault({
  summary: "Flips one bit of a message that a node sends, above the transport's checksum",
  schema: z.strictObject({
    type: z.literal("corrupt"),
    node: nodeName.describe("The sender."),
    message: messageField,
    bytes: byteRange.optional().describe("Offsets to choose from, counted from the first byte on the wire."),
    ...periodFields,
  }),
  needs: ["tap"],
  problems: ({ message }, { manifests }) => messageTypeProblems(message, manifests),
  taps: ({ node }) => [node],
  async inject({ node, message, bytes, seed, for: lasts }, stage): Promise<void> {
    if (lasts === undefined) stage.awaitEvidence();
    await applyRule(stage, [node], { message, seed, limit: 1, action: { kind: "corrupt", bytes } }, lasts);
  },
});
