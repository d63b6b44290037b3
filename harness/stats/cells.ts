import type { Campaign } from "../campaign/load-campaign.js";
import { isManifested, isViolation, OUTCOME_NAMES, type Outcome } from "../checks/outcomes.js";
import type { TrialResult } from "../trial/trial-result.js";
import { METRIC_NAMES, type TrialMetrics } from "./trial-metrics.js";

/** The trials of one variant under one scenario. */
export interface Cell {
  variant: string;
  scenario: string;
  trials: number;
  /** Only the outcomes that occurred. */
  outcomes: Partial<Record<Outcome, number>>;
  violations: number;
  /** Trials in which some fault has evidence. */
  injected: number;
  /** The positions of the scenario's faults that have evidence in no trial. */
  idleFaults: number[];
  /** Trials with a flip or a corruption that has evidence, and those of them with a manifested outcome. */
  damaged: number;
  manifested: number;
  /** Trials in which a flipped byte is known to have been used, and those in which there is no telling. */
  activated: number;
  activationUnknown: number;
  failSilenceViolations: number;
  /** Fail-silence violations over manifested outcomes, and over all damaged trials. Null where that is 0 of 0. */
  failSilenceRate: number | null;
  failSilenceRateOfInjected: number | null;
  tapped: boolean;
  /** `broadcasts` and `undelivered` are totals; the rest are means over the trials that have a value. */
  metrics: TrialMetrics;
}

function ratio(part: number, whole: number): number | null {
  return whole > 0 ? part / whole : null;
}

function combine(trials: TrialResult[]): TrialMetrics {
  const combined = METRIC_NAMES.map((name) => {
    const values = trials.flatMap(({ metrics }) => metrics[name] ?? []);
    const total = values.reduce((sum, value) => sum + value, 0);
    return [name, name === "broadcasts" || name === "undelivered" ? total : ratio(total, values.length)];
  });
  return Object.fromEntries(combined);
}

function cellOf(variant: string, scenario: string, faultCount: number, trials: TrialResult[]): Cell {
  const counts = OUTCOME_NAMES.map((name) => [name, trials.filter(({ outcome }) => outcome === name).length]);
  // An error says nothing about the stack, so it counts in no rate and no mean.
  const judged = trials.filter(({ outcome }) => outcome !== "error");
  const damaged = judged.filter((trial) => trial.damaged);
  const manifested = damaged.filter(({ outcome }) => isManifested(outcome)).length;
  const failSilenceViolations = damaged.filter((trial) => trial.failSilenceViolation).length;
  // Positions past the scenario's end belong to the mix that ends it.
  const positions = judged.flatMap(({ injectedFaults }) => injectedFaults);
  const effective = new Set(positions.map((position) => Math.min(position, faultCount - 1)));
  return {
    variant,
    scenario,
    trials: trials.length,
    outcomes: Object.fromEntries(counts.filter(([, amount]) => amount !== 0)),
    violations: judged.filter(({ outcome }) => isViolation(outcome)).length,
    injected: judged.filter(({ injectedFaults }) => injectedFaults.length > 0).length,
    idleFaults: Array.from({ length: faultCount }, (_, position) => position).filter((fault) => !effective.has(fault)),
    damaged: damaged.length,
    manifested,
    activated: damaged.filter(({ activated }) => activated === "yes").length,
    activationUnknown: damaged.filter(({ activated }) => activated === "unknown").length,
    failSilenceViolations,
    failSilenceRate: ratio(failSilenceViolations, manifested),
    failSilenceRateOfInjected: ratio(failSilenceViolations, damaged.length),
    tapped: trials.some(({ tapped }) => tapped),
    // A trial whose faults did nothing is a baseline in disguise, and would flatter the scenario's figures.
    metrics: combine(judged.filter(({ outcome }) => outcome !== "not-injected")),
  };
}

/** In the campaign's order, with empty cells too. */
export function cellsOf(campaign: Campaign, trials: TrialResult[]): Cell[] {
  return Object.keys(campaign.variants).flatMap((variant) => {
    const ofVariant = trials.filter((trial) => trial.variant === variant);
    return Object.entries(campaign.scenarios).map(([scenario, faults]) =>
      cellOf(
        variant,
        scenario,
        faults.length,
        ofVariant.filter((trial) => trial.scenario === scenario),
      ),
    );
  });
}
