import { FATES } from "../checks/corruption-fate.js";
import { isManifested, type Outcome } from "../checks/outcomes.js";
import type { Cell } from "../stats/cells.js";
import { proportion } from "../stats/intervals.js";
import type { TrialResult } from "../trial/trial-result.js";
import { markdownTable } from "./markdown.js";

/** The tables of a fail-silence study, over the trials in which a flip or a corruption has evidence. */

const CONTAINED: Outcome[] = ["signal", "assert", "hang", "detected"];
const ESCAPED: Outcome[] = ["peer-hang", "peer-crash", "uniform-safety", "general-safety"];

interface Row {
  names: [variant: string, scenario: string];
  trials: TrialResult[];
}

function percent(fraction: number): string {
  return (100 * fraction).toFixed(fraction > 0 && fraction < 0.0995 ? 1 : 0);
}

function share(part: TrialResult[], whole: TrialResult[]): string {
  const rate = proportion(part.length, whole.length);
  return rate ? `${part.length} (${percent(rate.value)} %, ${percent(rate.low)}–${percent(rate.high)})` : "0";
}

function activation(trials: TrialResult[]): string {
  const unknown = trials.filter(({ activated }) => activated !== "yes" && activated !== "no").length;
  if (unknown === trials.length) return "n/a";
  const known = trials.filter(({ activated }) => activated === "yes" || activated === "no");
  const used = known.filter(({ activated }) => activated === "yes");
  return share(used, known) + (unknown > 0 ? `; ${unknown} unknown` : "");
}

function outcomeRow({ names, trials }: Row): (string | number)[] {
  const manifested = trials.filter(({ outcome }) => isManifested(outcome));
  const having = (wanted: Outcome): TrialResult[] => trials.filter(({ outcome }) => outcome === wanted);
  const violations = trials.filter((trial) => trial.failSilenceViolation);
  return [
    ...names,
    trials.length,
    activation(trials),
    share(manifested, trials),
    ...CONTAINED.map((outcome) => share(having(outcome), manifested)),
    share(violations, manifested),
    share(violations, trials),
  ];
}

function breakdownRow({ names, trials }: Row): string[] {
  const violations = trials.filter((trial) => trial.failSilenceViolation);
  const having = (wanted: Outcome): TrialResult[] => violations.filter(({ outcome }) => outcome === wanted);
  return [...names, ...ESCAPED.map((outcome) => share(having(outcome), violations))];
}

function fateRow({ names, trials }: Row): (string | number)[] {
  const having = (wanted: string): TrialResult[] => trials.filter(({ fate }) => fate === wanted);
  return [...names, trials.length, ...FATES.map((fate) => share(having(fate), trials))];
}

/** Markdown sections; none if the run had no flip or corruption. */
export function failSilenceTables(cells: Cell[], allTrials: TrialResult[]): string[] {
  const damaged = allTrials.filter((trial) => trial.damaged && trial.outcome !== "error");
  const section = (
    lead: string,
    columns: string[],
    isShown: (trial: TrialResult) => boolean,
    toRow: (row: Row) => (string | number)[],
  ): string[] => {
    const shown = damaged.filter(isShown);
    const rows = cells
      .map(({ variant, scenario }): Row => {
        const trials = shown.filter((trial) => trial.variant === variant && trial.scenario === scenario);
        return { names: [variant, scenario], trials };
      })
      .filter(({ trials }) => trials.length > 0);
    return rows.length > 0 ? [lead, markdownTable([["Variant", "Scenario", ...columns], ...rows.map(toRow)], 2)] : [];
  };
  return [
    ...section(
      "### Outcomes\n\nCounts of trials, with a share and its 95 % interval. Activated and manifested are shares of " +
        "the injected; outcomes are shares of the manifested.",
      ["Injected", "Activated", "Manifested", ...CONTAINED, "Violations", "Violations, of injected"],
      () => true,
      outcomeRow,
    ),
    ...section("### The violations", ESCAPED, (trial) => trial.failSilenceViolation, breakdownRow),
    ...section("### Corrupted messages", ["Injected", ...FATES], ({ fate }) => fate !== null, fateRow),
  ];
}
