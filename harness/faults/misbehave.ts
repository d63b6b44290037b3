import { z } from "zod";
import { nodeName } from "../campaign/fields.js";
import { defineFault, periodFields } from "./fault-type.js";

export const misbehave = defineFault({
  summary: "Tells a node to act in a faulty way that its stack has built in, such as lying",
  schema: z.strictObject({
    type: z.literal("misbehave"),
    node: nodeName,
    as: z.string().min(1).describe("The way to act, in the stack's own word."),
    ...periodFields,
  }),
  needs: [],
  problems(_, { manifests }) {
    if (manifests.some(({ takes }) => takes?.includes("misbehaviour"))) return [];
    const message = `${manifests[0]!.name} cannot be told to misbehave. Make it, and list misbehaviour under the manifest's takes.`;
    return [{ path: [], message }];
  },
  async inject({ node, as, for: lasts }, stage): Promise<void> {
    stage.record({ phase: "start", node });
    if (!stage.manifest.takes?.includes("misbehaviour")) {
      stage.record({ phase: "miss", node, evidence: { reason: "this stack takes no misbehaviour" } });
      return;
    }
    const agent = stage.agent(node);
    if (!(await agent.misbehave(stage.fault, as))) return;
    if (lasts === undefined) stage.awaitEvidence();
    await stage.last(lasts, () => agent.behave(stage.fault));
  },
});
