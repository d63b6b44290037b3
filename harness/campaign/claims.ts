import { unreportedNeed } from "../checks/property-table.js";
import { rulebookOf } from "../checks/rulebook.js";
import { DEFAULT_CALL_CLAIMS } from "../checks/services/invocation/invocation-table.js";
import { hasClients, type Workload, workOf } from "../workloads/workload-table.js";
import type { Manifest } from "./manifest-schema.js";

/** The bundled properties that mean something under a workload. */
export function propertiesUnder(workload: Workload, reports: Manifest["reports"]): string[] {
  const names = Object.keys(rulebookOf(hasClients(workload) ? workOf(workload).service : undefined, {}, reports));
  return workload.type === "operations" && workload.model ? ["linearizability", ...names] : names;
}

/** A manifest may serve several workloads, so only some of its claims may apply. */
export function claimsUnder({ claims, hasOwnClaims, reports }: Manifest, workload: Workload): string[] {
  const fitting = propertiesUnder(workload, reports);
  if (hasOwnClaims || !hasClients(workload)) return claims.filter((claim) => fitting.includes(claim));
  const rulebook = rulebookOf(workOf(workload).service, {});
  // Only a stack that replicates before it answers can keep uniform agreement.
  const usual =
    workload.type === "calls"
      ? DEFAULT_CALL_CLAIMS
      : propertiesUnder(workload, []).filter((name) => name !== "uniform-agreement");
  return usual.filter((name) => !unreportedNeed([name], rulebook, reports));
}
