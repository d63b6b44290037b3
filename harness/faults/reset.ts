import { z } from "zod";
import { defineFault, periodFields } from "./fault-type.js";
import { applyRule, starvedByLoss } from "./message-fault.js";
import { linkFields, type PortDemand, selectorFields, selectorProblems } from "./selector.js";

const TCP: PortDemand = {
  isMetBy: ({ transport }) => transport === "tcp",
  lack: (stack) => `${stack} sends these messages over UDP, so there is no connection to reset. Use drop.`,
};

export const reset = defineFault({
  summary: "Resets the TCP connection that carries a message, which is lost",
  schema: z.strictObject({ type: z.literal("reset"), ...linkFields, ...selectorFields, ...periodFields }),
  needs: ["tap"],
  problems: (spec, { manifests }) => selectorProblems(spec, manifests, [TCP]),
  inject(fault, stage): Promise<void> {
    const onlyFirstOfEachLink = [fault.nth, fault.probability, fault.count].every((field) => field === undefined);
    return applyRule(stage, fault, {
      action: { kind: "reset" },
      demands: [TCP],
      onlyFirstOfEachLink,
      starves: (tally) => starvedByLoss(fault, tally),
    });
  },
});
