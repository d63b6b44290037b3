import type { PlannedFault } from "../faults/fault-table.js";
import { planScenario } from "../faults/scenario.js";
import { type BroadcastWorkload, loadDurationMs } from "../workloads/broadcast.js";
import { groupOf, trialCount } from "./cross-check.js";
import type { Campaign } from "./load-campaign.js";
import type { Manifest } from "./manifest-schema.js";
import { Random } from "./random.js";

/** All that a lane needs to run one trial. Times are in milliseconds. */
export interface TrialPlan {
  /** Unique in the run, safe as a file name, and sorted in the order of running. */
  id: string;
  variant: string;
  scenario: string;
  /** Counts from 1. */
  repetition: number;
  seed: number;
  nodes: string[];
  manifest: Manifest;
  params: Record<string, unknown>;
  workload: BroadcastWorkload;
  faults: PlannedFault[];
  startup: number;
  settle: number;
  quiet: number;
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
 * The trials, in the order of running. Each repetition runs every variant under every scenario in a shuffled order,
 * so that a drift of the host hits all alike. Within a repetition all variants get the same faults.
 */
export function* planTrials(campaign: Campaign): Generator<TrialPlan> {
  const { workload, startup, settle, quiet } = campaign;
  const group = groupOf(campaign);
  const { nodes } = group;
  const digits = Math.max(4, String(trialCount(campaign)).length);
  const cells = Object.keys(campaign.variants).flatMap((variant) =>
    Object.keys(campaign.scenarios).map((scenario) => ({ variant, scenario })),
  );
  let ordinal = 0;
  for (let repetition = 1; repetition <= campaign.trials; repetition++) {
    for (const { variant, scenario } of new Random("order", campaign.seed, repetition).shuffled(cells)) {
      const seed = new Random("trial", campaign.seed, scenario, repetition).seed();
      const { manifest, params } = campaign.variants[variant]!;
      const faults = planScenario(campaign.scenarios[scenario]!, group, loadDurationMs(workload), seed);
      const id = [String(++ordinal).padStart(digits, "0"), fileNameOf(variant), fileNameOf(scenario)].join("-");
      yield {
        id,
        variant,
        scenario,
        repetition,
        seed,
        nodes,
        manifest,
        params,
        workload,
        faults,
        startup,
        settle,
        quiet,
      };
    }
  }
}
