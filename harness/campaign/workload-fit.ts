import { unreportedNeed, whyOfOtherViews } from "../checks/property-table.js";
import { rulebookOf } from "../checks/rulebook.js";
import type { Problem } from "../input/document.js";
import { hasClients, type Workload, workOf } from "../workloads/workload-table.js";
import { claimsOf, claimsUnder, propertiesUnder } from "./claims.js";
import type { Campaign } from "./load-campaign.js";
import type { Manifest } from "./manifest-schema.js";
import { manifestUnder } from "./promises.js";

/** Whether each variant's stack can run the campaign's workload, and would be held to anything under it. */

const UNKNOWN_TO_MAELSTROM = ["delete", "append"];

function adapterProblem({ name, adapter, workloads, takes }: Manifest, workload: Workload): string | undefined {
  const { type } = workload;
  if (workloads && !workloads.includes(type === "maelstrom-broadcast" ? "broadcast" : type)) {
    return `${name} does not run the workload ${type}. Set its "type" to one of: ${workloads.join(", ")}.`;
  }
  if (type === "maelstrom-broadcast" && adapter !== "maelstrom") {
    return `a Maelstrom node acknowledges broadcasts and is read, whereas ${name} is not, so their figures differ in kind. Give each a campaign of its own.`;
  }
  if (type === "broadcast" && workload.multicast && !takes?.includes("multicast")) {
    return `${name} sends only to all nodes. Take "multicast" out, or list it under the manifest's takes.`;
  }
  if (type === "broadcast" && workload.groups && !takes?.includes("groups")) {
    return `${name} has only one group. Take "groups" out, or list it under the manifest's takes.`;
  }
  if (!hasClients(workload)) {
    return adapter === "stdio"
      ? undefined
      : `${name} takes operations through its ${adapter} adapter, and cannot run the workload ${type}. Give it a "type" such as register, kv or g-set.`;
  }
  if (["bank", "calls", "tuple-space"].includes(type) && adapter === "maelstrom") {
    return `Maelstrom's protocol has no ${type}. Use the workload operations, with a model of your own.`;
  }
  const unknown =
    type === "kv" &&
    workOf(workload)
      .functions(workload)
      .find((f) => UNKNOWN_TO_MAELSTROM.includes(f));
  return unknown && adapter === "maelstrom"
    ? `Maelstrom's protocol has no ${unknown}. Take it out of the mix.`
    : undefined;
}

function claimProblem(manifest: Manifest, workload: Workload): string | undefined {
  const claims = claimsUnder(manifest, workload);
  const { reports } = manifest;
  const ofOtherViews = whyOfOtherViews(claimsOf(manifest), reports, !hasClients(workload));
  if (ofOtherViews) return `the claims of ${manifest.name} do not fit this workload: ${ofOtherViews}`;
  const need =
    hasClients(workload) && unreportedNeed(claims, rulebookOf(workOf(workload).service, {}, reports), reports);
  if (need)
    return `under this workload ${need.name} is about ${need.kind}. Have the nodes of ${manifest.name} print them, and list ${need.kind} under its "reports".`;
  if (manifest.checks.length > 0) return undefined;
  if (
    workload.type === "operations" &&
    !workload.model &&
    (!manifest.hasOwnClaims || manifest.claims.includes("linearizability"))
  ) {
    return `nothing would check what ${manifest.name} answers. Give the workload a "model", or the manifest "checks".`;
  }
  if (claims.length > 0) return undefined;
  return `none of the claims of ${manifest.name} applies to this workload, so nothing could fail. Claim some of: ${propertiesUnder(workload, reports).join(", ")}.`;
}

export function workloadFitProblems({ variants, workload }: Campaign): Problem[] {
  return Object.entries(variants).flatMap(([name, variant]): Problem[] => {
    const manifest = manifestUnder(variant.manifest, variant.params);
    const message = adapterProblem(manifest, workload) ?? claimProblem(manifest, workload);
    if (message) return [{ path: ["workload"], message }];
    const checked = claimsUnder(manifest, workload);
    return (variant.alsoClaims ?? [])
      .filter((claim) => !checked.includes(claim))
      .map((claim) => ({
        path: ["variants", name, "alsoClaims"],
        message: `${claim} would not be checked under this workload. Leave it out, or list it in the manifest's "claims".`,
      }));
  });
}
