import { isPartitionable } from "../checks/partitionable/view-graph.js";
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

/** Where views split, the agreement that goes without saying is owed within each side's view. */
export function claimsOf({ claims, hasOwnClaims, reports }: Manifest): string[] {
  if (hasOwnClaims || !isPartitionable(reports)) return claims;
  return [...new Set(claims.map((claim) => (claim === "agreement" ? "delivery-liveness" : claim)))];
}

/** A manifest may serve several workloads, so only some of its claims may apply. */
export function claimsUnder(manifest: Manifest, workload: Workload): string[] {
  const { hasOwnClaims, reports } = manifest;
  const fitting = propertiesUnder(workload, reports);
  if (hasOwnClaims || !hasClients(workload)) return claimsOf(manifest).filter((claim) => fitting.includes(claim));
  const rulebook = rulebookOf(workOf(workload).service, {});
  // Only a stack that replicates before it answers can keep uniform agreement.
  const usual =
    workload.type === "calls"
      ? DEFAULT_CALL_CLAIMS
      : propertiesUnder(workload, []).filter((name) => name !== "uniform-agreement");
  return usual.filter((name) => !unreportedNeed([name], rulebook, reports));
}
