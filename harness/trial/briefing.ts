import type { RuntimeName } from "../campaign/campaign-schema.js";
import { claimsUnder } from "../campaign/claims.js";
import { firstGroupsOf } from "../campaign/first-members.js";
import type { TrialPlan } from "../campaign/plan.js";
import { boundUnder } from "../campaign/promises.js";
import type { CheckSetup } from "../checks/rulebook.js";
import { loadModel, loadProperty } from "../checks/user-checks.js";
import { isTapped } from "../faults/needs.js";
import { type HeaderEvent, HISTORY_VERSION } from "../history/events.js";
import { reportsOfOperations } from "../history/progress-fields.js";
import { boundsOf, hasClients, workOf } from "../workloads/workload-table.js";

/** A trial's plan, with what is to hold in it. */
export interface Briefing {
  plan: TrialPlan;
  header: HeaderEvent;
  checks: CheckSetup;
}

export function headerOf(plan: TrialPlan, runtime: RuntimeName, { model, custom = [] }: CheckSetup): HeaderEvent {
  const { nodes, faults, manifest, workload } = plan;
  const claims = claimsUnder(manifest, workload);
  const ofOperations = reportsOfOperations(manifest.reports);
  const reports = hasClients(workload) ? ofOperations.length > 0 && ofOperations : manifest.reports;
  const modules = [
    ...claims.filter((claim) => model && claim === "linearizability"),
    ...custom.map(({ name }) => name),
  ];
  return {
    type: "header",
    version: HISTORY_VERSION,
    nodes,
    claims,
    ...(hasClients(workload) && { service: workOf(workload).service }),
    ...(reports && { reports }),
    ...firstGroupsOf(plan),
    ...(workload.type === "broadcast" && workload.multicast && { multicast: true }),
    ...(modules.length > 0 && { modules }),
    tolerates: manifest.tolerates,
    deliversWithinMs: boundUnder(manifest, plan.params),
    network: plan.network,
    faults,
    loadMs: boundsOf(plan).plannedMs,
    settleMs: plan.settle,
    latenessMs: plan.lateness,
    tapped: isTapped(plan, runtime),
  };
}

/** Loads the user's modules anew, so that what one trial leaves in them cannot reach the next. */
export function briefingOf(plan: TrialPlan, runtime: RuntimeName): Briefing {
  const { manifest, workload, checkBudget, bundles } = plan;
  const model = workload.type === "operations" ? workload.model : undefined;
  const checks = {
    model: model === undefined ? undefined : loadModel(model, bundles?.[model]),
    custom: manifest.checks.map((path) => loadProperty(path, bundles?.[path])),
    budget: { timeMs: checkBudget.time, memoryBytes: checkBudget.memoryMb * 1e6 },
  };
  return { plan, header: headerOf(plan, runtime, checks), checks };
}
