import { loadCampaign } from "../../harness/campaign/load-campaign.js";
import { METRIC_NAMES } from "../../harness/stats/metric-table.js";
import { summarize } from "../../harness/stats/summary.js";
import { describeHost } from "../../harness/store/host.js";

export const FLIP = { type: "memory-flip", node: "n1" };

/** A made-up result of the variant a under the scenario s. */
export function trial(outcome, more = {}) {
  const hit = outcome !== "not-injected";
  return {
    id: "0001",
    variant: "a",
    scenario: "s",
    point: {},
    repetition: 1,
    outcome,
    reason: "",
    notes: [],
    violations: [],
    injectedFaults: hit ? [0] : [],
    damaged: hit,
    fate: null,
    hostLate: false,
    failSilenceViolation: outcome === "peer-hang",
    metrics: Object.fromEntries(METRIC_NAMES.map((name) => [name, outcome === "masked" ? 1 : 100])),
    ...more,
  };
}

/** A trial of the variant for each value of the metric. A value may come with changes to its trial, as a pair. */
export function series(variant, metric, values) {
  return values.map((entry, index) => {
    const [value, changes] = [entry].flat();
    return trial("masked", {
      variant,
      repetition: index + 1,
      metrics: { broadcasts: 1, undelivered: 0, [metric]: value },
      ...changes,
    });
  });
}

export async function summaryOf(trials, fields = {}) {
  const input = { trials: trials.length, variants: { a: { stack: "fortika" } }, scenarios: { s: [FLIP] }, ...fields };
  const { campaign } = await loadCampaign(input);
  return summarize(
    { campaign, host: describeHost(), baselines: [], repetitions: campaign.trials, interrupted: false },
    trials,
  );
}
