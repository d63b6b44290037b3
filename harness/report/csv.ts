import { stringify } from "csv-stringify/sync";
import type { CellKey } from "../campaign/points.js";
import { OUTCOME_NAMES } from "../checks/outcomes.js";
import type { Cell } from "../stats/cells.js";
import { metricNamesIn, metricOf } from "../stats/metric-table.js";
import type { TrialResult } from "../trial/trial-result.js";

type Columns<Row> = [name: string, value: (row: Row) => string | number | boolean | null][];

function toCsv<Row>(rows: Row[], columns: Columns<Row>): string {
  return stringify([columns.map(([name]) => name), ...rows.map((row) => columns.map(([, value]) => value(row)))], {
    // A name or a node's output that begins with = or @ would run as a formula in a spreadsheet.
    escape_formulas: true,
    cast: { boolean: String, number: (value) => String(Math.round(value * 1e4) / 1e4) },
  });
}

function cellColumns(rows: CellKey[]): Columns<CellKey> {
  const axes = Object.keys(rows[0]?.point ?? {}).map((key): Columns<CellKey>[0] => [
    `matrix.${key}`,
    ({ point }) => point[key]!,
  ]);
  return [["variant", (row) => row.variant], ["scenario", (row) => row.scenario], ...axes];
}

function metricColumn(name: string): Columns<{ metrics: Record<string, number | null> }>[0] {
  return [name, ({ metrics }) => metrics[name] ?? null];
}

function intervalColumns(name: string): Columns<Cell> {
  return ["low", "high"].map((end, index) => [`${name}_${end}`, ({ intervals }) => intervals[name]?.[index] ?? null]);
}

export function trialsCsv(trials: TrialResult[]): string {
  return toCsv(trials, [
    ["id", (trial) => trial.id],
    ...cellColumns(trials),
    ["repetition", (trial) => trial.repetition],
    ["outcome", (trial) => trial.outcome],
    ["violated", (trial) => trial.violations.map(({ property }) => property).join(" ")],
    ["fail_silence_violation", (trial) => trial.failSilenceViolation],
    ["faults_injected", (trial) => trial.injectedFaults.length],
    ["activated", (trial) => trial.activated],
    ["fate", (trial) => trial.fate],
    ["tapped", (trial) => trial.tapped],
    ["host_late", (trial) => trial.hostLate],
    ...metricNamesIn(trials.map(({ metrics }) => metrics)).map(metricColumn),
    // One line per trial keeps the file friendly to grep and awk.
    ["reason", (trial) => [trial.reason, ...trial.notes].join(" ").replace(/\p{Cc}+/gu, " ")],
  ]);
}

export function summaryCsv(cells: Cell[]): string {
  return toCsv(cells, [
    ...cellColumns(cells),
    ["trials", (cell) => cell.trials],
    ["injected", (cell) => cell.injected],
    ["violations", (cell) => cell.violations],
    ["activated", (cell) => cell.activated],
    ["activation_unknown", (cell) => cell.activationUnknown],
    ["manifested", (cell) => cell.manifested],
    ["fail_silence_violations", (cell) => cell.failSilenceViolations],
    ["fail_silence_rate", (cell) => cell.failSilenceRate],
    ...intervalColumns("fail_silence_rate"),
    ["fail_silence_rate_of_injected", (cell) => cell.failSilenceRateOfInjected],
    ...intervalColumns("fail_silence_rate_of_injected"),
    ["tapped", (cell) => cell.tapped],
    ["host_late", (cell) => cell.hostLate],
    ...metricNamesIn(cells.map(({ metrics }) => metrics)).flatMap((name) => [
      metricColumn(name),
      ...(metricOf(name).isTotal ? [] : intervalColumns(name)),
    ]),
    ...OUTCOME_NAMES.map((name): Columns<Cell>[0] => [name, (cell) => cell.outcomes[name] ?? 0]),
  ]);
}
