import type { Feature } from "../runtime/features.js";
import { type FaultSpec, faultTypeOf } from "./fault-table.js";

/** What the runtime must be able to do for this fault. */
export function needsOf(fault: FaultSpec): Feature[] {
  const type = faultTypeOf(fault);
  const forTrigger: Feature[] = fault.after?.sends === undefined ? [] : ["tap"];
  return [...type.needs, ...(type.moreNeeds?.(fault) ?? []), ...forTrigger];
}
