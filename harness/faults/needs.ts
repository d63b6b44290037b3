import type { RuntimeName } from "../campaign/campaign-schema.js";
import type { TrialPlan } from "../campaign/plan.js";
import type { Feature } from "../runtime/features.js";
import { type FaultSpec, faultTypeOf } from "./fault-table.js";

/** What the runtime must be able to do for this fault. */
export function needsOf(fault: FaultSpec): Feature[] {
  const type = faultTypeOf(fault);
  const forTrigger: Feature[] = fault.after?.sends === undefined ? [] : ["tap"];
  return [...type.needs, ...(type.moreNeeds?.(fault) ?? []), ...forTrigger];
}

/**
 * Whether a trial's traffic passes through the tap. Then all of it does, so that every link is alike and can be counted.
 * The local runtime has no firewall, so it cuts links there too.
 */
export function isTapped({ tap, faults }: Pick<TrialPlan, "tap" | "faults">, runtime: RuntimeName): boolean {
  const needs = faults.flatMap((fault) => [...faultTypeOf(fault).needs, fault.after?.sends !== undefined && "tap"]);
  return tap || needs.includes("tap") || (runtime === "local" && needs.includes("partition"));
}
