import type { CampaignInput } from "./campaign/campaign-schema.js";

export type * from "./adapters/node-protocol.js";
export type { CampaignInput, RuntimeName } from "./campaign/campaign-schema.js";
export type { Campaign } from "./campaign/load-campaign.js";
export type { ManifestInput } from "./campaign/manifest-schema.js";
export { type CheckOptions, type CheckResult, checkHistory } from "./checks/check-history.js";
export type { CheckedHistory, MessageSighting, Sighting } from "./checks/checked-history.js";
export type { CustomProperty } from "./checks/custom-property.js";
export type { Model } from "./checks/linearizability/model.js";
export { MODELS } from "./checks/linearizability/model-table.js";
export type { Outcome } from "./checks/outcomes.js";
export type { ClaimName as PropertyName, Violation } from "./checks/property-table.js";
export { type CleanOptions, type CleanResult, clean } from "./clean.js";
export { type CompareOptions, compareRuns, type RunComparison } from "./compare-runs.js";
export { HostError, InputError } from "./errors.js";
export type { FaultInput } from "./faults/fault-table.js";
export type { HistoryEvent } from "./history/events.js";
export type { Operation } from "./history/operation.js";
export { mergeRuns } from "./merge-runs.js";
export { type ReplayOptions, type ReplayResult, replayTrial } from "./reproduce/replay.js";
export { type ShrinkOptions, type ShrinkResult, shrinkTrial } from "./reproduce/shrink.js";
export { type Progress, type RunOptions, type RunResult, runCampaign } from "./run-campaign.js";
export type { Cell } from "./stats/cells.js";
export type { Comparison } from "./stats/comparison.js";
export type { GateResult } from "./stats/gates.js";
export type { Estimate } from "./stats/intervals.js";
export type { RunSummary, Verdict } from "./stats/summary.js";
export type { TrialMetrics } from "./stats/trial-metrics.js";
export { readRun, type StoredRun } from "./store/read-run.js";
export type { SwarmOptions } from "./swarm/swarm-options.js";
export type { TrialResult } from "./trial/trial-result.js";

/** Gives a campaign written in TypeScript its types. It is validated when it is run. */
export function defineCampaign(campaign: CampaignInput): CampaignInput {
  return campaign;
}
