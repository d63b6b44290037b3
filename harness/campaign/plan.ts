import type { PlannedFault } from "../faults/fault-table.js";
import { planScenario } from "../faults/scenario.js";
import { boundsOf, type Workload, withServers } from "../workloads/workload-table.js";
import type { Bundles } from "./bundles.js";
import { groupOf } from "./cross-check.js";
import type { Campaign } from "./load-campaign.js";
import type { Manifest } from "./manifest-schema.js";
import type { Network } from "./network.js";
import { type CellKey, cellKeysOf, describePoint, trialCount } from "./points.js";
import { manifestUnder } from "./promises.js";
import { Random } from "./random.js";

/** All that a lane needs to run one trial. Times are in milliseconds. */
export interface TrialPlan extends CellKey {
  /** Unique in the run, safe as a file name, and sorted in the order of running. */
  id: string;
  /** Counts from 1. */
  repetition: number;
  seed: number;
  nodes: string[];
  manifest: Manifest;
  params: Record<string, unknown>;
  workload: Workload;
  faults: PlannedFault[];
  startup: number;
  settle: number;
  quiet: number;
  lateness: number;
  tap: boolean;
  network?: Network;
  checkBudget: Campaign["checkBudget"];
  keep: Campaign["keep"];
  /** A lane adds them, as it gets them only once. */
  bundles?: Bundles;
}

export function fileNameOf(name: string): string {
  return (
    name
      .replace(/[^A-Za-z0-9]+/g, "-")
      .replace(/^-|-$/g, "")
      .slice(0, 40) || "unnamed"
  );
}

/**
 * The trials of some repetitions, in the order of running. Each repetition runs every variant under every scenario in a shuffled order,
 * so that a drift of the host hits all alike. Within a repetition all variants get the same faults.
 */
export function* planTrials(whole: Campaign, from = 1, to = whole.trials): Generator<TrialPlan> {
  const digits = Math.max(4, String(trialCount(whole, whole.until?.maxTrials)).length);
  const cells = cellKeysOf(whole);
  let ordinal = trialCount(whole, from - 1);
  for (let repetition = from; repetition <= to; repetition++) {
    for (const { campaign, ...cell } of new Random("order", whole.seed, repetition).shuffled(cells)) {
      const { variant, scenario, point } = cell;
      const { startup, settle, quiet, lateness, tap, network, checkBudget, keep } = campaign;
      const group = groupOf(campaign);
      const seed = campaign.trialSeed ?? new Random("trial", campaign.seed, scenario, repetition).seed();
      const { params, servers } = campaign.variants[variant]!;
      const workload = withServers(campaign.workload, servers);
      const manifest = manifestUnder(campaign.variants[variant]!.manifest, params);
      const faults = planScenario(campaign.scenarios[scenario]!, group, boundsOf(campaign).plannedMs ?? 0, seed);
      const names = [variant, scenario, describePoint(point)].filter(Boolean).map(fileNameOf);
      const id = [String(++ordinal).padStart(digits, "0"), ...names].join("-");
      const conditions = { startup, settle, quiet, lateness, tap, network, checkBudget, keep };
      yield { id, ...cell, repetition, seed, nodes: group.nodes, manifest, params, workload, faults, ...conditions };
    }
  }
}
