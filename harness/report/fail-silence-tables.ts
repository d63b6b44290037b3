import { describeSetting } from "../campaign/points.js";
import { FATES } from "../checks/corruption-fate.js";
import { isManifested, type Outcome } from "../checks/outcomes.js";
import type { Cell } from "../stats/cells.js";
import { proportion } from "../stats/intervals.js";
import { Samples } from "../stats/samples.js";
import type { TrialResult } from "../trial/trial-result.js";
import { columnsFrom, type Table } from "./tables.js";

/** The tables of a fail-silence study, over the trials in which a flip or a corruption has evidence. */

const CONTAINED: Outcome[] = ["signal", "assert", "hang", "detected"];
const ESCAPED: Outcome[] = ["peer-hang", "peer-crash", "uniform-safety", "general-safety"];

function percent(fraction: number): string {
  return (100 * fraction).toFixed(fraction > 0 && fraction < 0.0995 ? 1 : 0);
}

function share(part: TrialResult[], whole: TrialResult[]): string {
  const rate = proportion(part.length, whole.length);
  return rate ? `${part.length} (${percent(rate.value)} %, ${rate.interval!.map(percent).join("–")})` : "0";
}

function activation(trials: TrialResult[]): string {
  const unknown = trials.filter(({ activated }) => activated !== "yes" && activated !== "no").length;
  if (unknown === trials.length) return "n/a";
  const known = trials.filter(({ activated }) => activated === "yes" || activated === "no");
  const used = known.filter(({ activated }) => activated === "yes");
  return share(used, known) + (unknown > 0 ? `; ${unknown} unknown` : "");
}

function outcomeRow(trials: TrialResult[]): string[] {
  const manifested = trials.filter(({ outcome }) => isManifested(outcome));
  const having = (wanted: Outcome): TrialResult[] => trials.filter(({ outcome }) => outcome === wanted);
  const violations = trials.filter((trial) => trial.failSilenceViolation);
  return [
    String(trials.length),
    activation(trials),
    share(manifested, trials),
    ...CONTAINED.map((outcome) => share(having(outcome), manifested)),
    share(violations, manifested),
    share(violations, trials),
  ];
}

function breakdownRow(violations: TrialResult[]): string[] {
  const having = (wanted: Outcome): TrialResult[] => violations.filter(({ outcome }) => outcome === wanted);
  return ESCAPED.map((outcome) => share(having(outcome), violations));
}

function fateRow(trials: TrialResult[]): string[] {
  const having = (wanted: string): TrialResult[] => trials.filter(({ fate }) => fate === wanted);
  return [String(trials.length), ...FATES.map((fate) => share(having(fate), trials))];
}

/** A row for each cell that has such trials; no table has any if the run had no flip or corruption. */
export function failSilenceTables(cells: Cell[], allTrials: TrialResult[]): { title: string; table: Table }[] {
  const damaged = new Samples(
    allTrials.filter((trial) => trial.damaged && trial.outcome !== "error"),
    0,
  );
  const tableOf = (
    columns: string[],
    note: string,
    isShown: (trial: TrialResult) => boolean,
    toRow: (trials: TrialResult[]) => string[],
  ): Table => {
    const header = ["variant", "scenario", ...columns];
    const rows = cells.flatMap((cell) => {
      const trials = damaged.trialsOf(cell).filter(isShown);
      return trials.length > 0 ? [[cell.variant, describeSetting(cell), ...toRow(trials)]] : [];
    });
    return {
      header,
      rows,
      numeric: columnsFrom(2, header),
      notes: [`Trials, with their share and its 95 % interval. ${note}`],
    };
  };
  const columns = ["injected", "activated", "manifested", ...CONTAINED, "violations", "violations of injected"];
  const wholes = "Activated and manifested are shares of the injected; outcomes and violations, of the manifested.";
  return [
    { title: "Fail-silence", table: tableOf(columns, wholes, () => true, outcomeRow) },
    {
      title: "Fail-silence violations",
      table: tableOf(ESCAPED, "Shares are of the violations.", (trial) => trial.failSilenceViolation, breakdownRow),
    },
    {
      title: "Corrupted messages",
      table: tableOf(["injected", ...FATES], "Shares are of the injected.", ({ fate }) => fate !== null, fateRow),
    },
  ];
}
