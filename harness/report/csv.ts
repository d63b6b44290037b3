import { stringify } from "csv-stringify/sync";
import { OUTCOME_NAMES } from "../checks/outcomes.js";
import type { Cell } from "../stats/cells.js";
import { METRIC_NAMES } from "../stats/trial-metrics.js";
import type { TrialResult } from "../trial/trial-result.js";

type Columns<Row> = [name: string, value: (row: Row) => string | number | boolean | null][];

function toCsv<Row>(rows: Row[], columns: Columns<Row>): string {
  return stringify([columns.map(([name]) => name), ...rows.map((row) => columns.map(([, value]) => value(row)))], {
    // A name or a node's output that begins with = or @ would run as a formula in a spreadsheet.
    escape_formulas: true,
    cast: { boolean: String, number: (value) => String(Math.round(value * 1e4) / 1e4) },
  });
}

export function trialsCsv(trials: TrialResult[]): string {
  return toCsv(trials, [
    ["id", (trial) => trial.id],
    ["variant", (trial) => trial.variant],
    ["scenario", (trial) => trial.scenario],
    ["repetition", (trial) => trial.repetition],
    ["outcome", (trial) => trial.outcome],
    ["violated", (trial) => trial.violations.map(({ property }) => property).join(" ")],
    ["fail_silence_violation", (trial) => trial.failSilenceViolation],
    ["faults_injected", (trial) => trial.injectedFaults.length],
    ["activated", (trial) => trial.activated],
    ["fate", (trial) => trial.fate],
    ["tapped", (trial) => trial.tapped],
    ...METRIC_NAMES.map((name): Columns<TrialResult>[0] => [name, (trial) => trial.metrics[name]]),
    // One line per trial keeps the file friendly to grep and awk.
    ["reason", (trial) => [trial.reason, ...trial.notes].join(" ").replace(/\p{Cc}+/gu, " ")],
  ]);
}

export function summaryCsv(cells: Cell[]): string {
  return toCsv(cells, [
    ["variant", (cell) => cell.variant],
    ["scenario", (cell) => cell.scenario],
    ["trials", (cell) => cell.trials],
    ["injected", (cell) => cell.injected],
    ["violations", (cell) => cell.violations],
    ["activated", (cell) => cell.activated],
    ["activation_unknown", (cell) => cell.activationUnknown],
    ["manifested", (cell) => cell.manifested],
    ["fail_silence_violations", (cell) => cell.failSilenceViolations],
    ["fail_silence_rate", (cell) => cell.failSilenceRate],
    ["fail_silence_rate_of_injected", (cell) => cell.failSilenceRateOfInjected],
    ["tapped", (cell) => cell.tapped],
    ...METRIC_NAMES.map((name): Columns<Cell>[0] => [name, (cell) => cell.metrics[name]]),
    ...OUTCOME_NAMES.map((name): Columns<Cell>[0] => [name, (cell) => cell.outcomes[name] ?? 0]),
  ]);
}
