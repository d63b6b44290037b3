import { z } from "zod";
import type { LinkRule } from "../agent/tap/link-rule.js";
import type { Manifest } from "../campaign/manifest-schema.js";
import type { Problem } from "../input/document.js";
import { quote, suggest } from "../input/wording.js";
import type { Stage } from "./fault-type.js";

/** What the faults that act on messages in the tap have in common. */

export const messageField = z
  .union([z.string().min(1), z.int().min(0)])
  .transform(String)
  .optional()
  .describe("Only messages of this type, by the manifest's messageType. Default: any.");

/** Undefined if the manifest cannot list its types, because they come from a JSON field or have no names. */
function declaredTypes(manifest: Manifest): string[] | undefined {
  const lists = Object.values(manifest.ports).map(({ messageType }) => {
    if (!messageType) return [];
    return "names" in messageType && messageType.names ? Object.values(messageType.names) : undefined;
  });
  return lists.includes(undefined) ? undefined : (lists.flat() as string[]);
}

/** One variant that may send the type is enough: a campaign can compare stacks whose types differ. */
export function messageTypeProblems(message: string | undefined, manifests: Manifest[]): Problem[] {
  const lists = manifests.map(declaredTypes);
  if (message === undefined || lists.some((types) => !types || types.includes(message))) return [];
  const known = [...new Set(lists.flat() as string[])];
  const cure = known.length > 0 ? suggest(message, known) : "Give a port in the manifest a messageType.";
  return [{ path: ["message"], message: `no variant has a message type ${quote(message)}. ${cure}` }];
}

/** Keeps a rule in the taps of `senders` for as long as the fault lasts. */
export async function applyRule(
  stage: Stage,
  senders: string[],
  rule: Omit<LinkRule, "fault">,
  lasts: number | undefined,
): Promise<void> {
  const agents = senders.map(stage.agent);
  stage.record({ phase: "start" });
  await Promise.all(agents.map((agent) => agent.addRule({ ...rule, fault: stage.fault })));
  await stage.last(lasts, async () => {
    const counts = await Promise.all(agents.map((agent) => agent.removeRule(stage.fault)));
    const messages = counts.reduce((sum, part) => sum + part, 0);
    if (messages > 1) stage.record({ phase: "effect", evidence: { messages } });
    if (messages > 0) return;
    const what = rule.message === undefined ? "message" : `${quote(rule.message)} message`;
    stage.record({ phase: "miss", evidence: { reason: `${senders.join(", ")} sent no matching ${what}` } });
  });
}
