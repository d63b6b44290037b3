import { z } from "zod";
import { defineFault, periodFields, type Stage } from "./fault-type.js";
import { linksFrom } from "./links.js";
import { applyRule, type MessageFault, sendersOf, starvedByLoss } from "./message-fault.js";
import { demandFrames, linkFields, portsFor, selectorFields, selectorProblems } from "./selector.js";

export const DROP_DEMANDS = [demandFrames(undefined, ", or use a partition")];

/** To lose all that a link carries is to cut it. To lose all of one type or port leaves it half working. */
export function dropMessages(fault: MessageFault, stage: Stage, blames?: string): Promise<void> {
  const { manifest, nodes } = stage;
  const { message, nth, count, probability = 1 } = fault;
  const hitsAllPorts = portsFor(manifest, fault, DROP_DEMANDS).length === Object.keys(manifest.ports).length;
  const isTotal = hitsAllPorts && probability === 1 && [message, nth, count].every((field) => field === undefined);
  return applyRule(stage, fault, {
    action: { kind: "drop" },
    demands: DROP_DEMANDS,
    blames,
    cuts: isTotal ? linksFrom(sendersOf(fault, nodes), fault.to ?? nodes) : undefined,
    starves: (tally) => (isTotal ? [] : starvedByLoss(fault, tally)),
  });
}

export const drop = defineFault({
  summary: "Loses whole messages on directed links",
  schema: z.strictObject({ type: z.literal("drop"), ...linkFields, ...selectorFields, ...periodFields }),
  needs: ["tap"],
  problems: (spec, { manifests }) => selectorProblems(spec, manifests, DROP_DEMANDS),
  inject: dropMessages,
});
