import { z } from "zod";
import { isFinerThanSearch } from "./campaign/gate-problems.js";
import { percentage } from "./campaign/percentage.js";
import { type CellKey, describeCell, idOfCell } from "./campaign/points.js";
import { InputError } from "./errors.js";
import { documentOfValue } from "./input/document.js";
import { validate } from "./input/validate.js";
import { count, quote, suggest } from "./input/wording.js";
import type { Cell } from "./stats/cells.js";
import { type Bounds, type Comparison, compareSamples } from "./stats/comparison.js";
import { type GateStatus, judgeBounds } from "./stats/gates.js";
import { metricNamesIn, metricOf } from "./stats/metric-table.js";
import { differencesBetween } from "./stats/run-differences.js";
import { EXIT_CODES, headlineMetrics, samplesOf } from "./stats/summary.js";
import { readRun, type StoredRun } from "./store/read-run.js";

const optionsSchema = z.object({ metrics: z.array(z.string()).min(1).optional(), margin: percentage.optional() });

export interface CompareOptions {
  /** Default: the p50 and p99 latency and the throughput; of searches, the highest rate. */
  metrics?: string[];
  /** Such as `10%`. Default: the candidate campaign's. */
  margin?: string;
}

export interface RunComparison {
  /** `passed` if nothing can be worse by more than the margin, and `failed` if something surely is. */
  verdict: GateStatus;
  exitCode: number;
  reason: string;
  /** What else differs between the runs, and what only one of them has. */
  warnings: string[];
  comparisons: (Comparison & { status: GateStatus })[];
}

function limitsFor(metric: string, margin: number): Bounds {
  const { better } = metricOf(metric);
  return [better === "lower" ? 0 : 1 - margin, better === "higher" ? Infinity : 1 + margin];
}

/** Cells pair up by their names, except that two runs of one variant each need not call it the same. */
function counterpartsIn(baseline: StoredRun, candidate: StoredRun): (cell: CellKey) => Cell | undefined {
  const [before, after] = [baseline, candidate].map(({ summary }) => Object.keys(summary.campaign.variants));
  const only = before!.length === 1 && after!.length === 1 ? before![0] : undefined;
  const cells = new Map(baseline.summary.cells.map((cell) => [idOfCell(cell), cell]));
  return (cell) => cells.get(idOfCell({ ...cell, variant: only ?? cell.variant }));
}

function verdictOf(
  comparisons: RunComparison["comparisons"],
  newlyViolated: Cell[],
  dropped: Cell[],
  margin: number,
): [GateStatus, string] {
  const having = (wanted: GateStatus): number => comparisons.filter(({ status }) => status === wanted).length;
  const beyond = `worse by more than ${Math.round(margin * 1e4) / 100} %`;
  if (newlyViolated[0])
    return ["failed", `${describeCell(newlyViolated[0])} has violations, and the baseline had none.`];
  if (having("failed") > 0) return ["failed", `${count(having("failed"), "figure is", "figures are")} ${beyond}.`];
  if (having("inconclusive") > 0)
    return ["inconclusive", `${count(having("inconclusive"), "figure")} may be ${beyond}.`];
  if (dropped[0]) return ["inconclusive", `The candidate lacks ${describeCell(dropped[0])}.`];
  return ["passed", `Nothing is ${beyond}.`];
}

/**
 * Compares two stored runs, cell by cell. Two variants of one run make a surer comparison, since they share the host's moods.
 * @throws InputError if a folder holds no run, or the runs have nothing in common.
 */
export function compareRuns(
  baselineFolder: string,
  candidateFolder: string,
  options: CompareOptions = {},
): RunComparison {
  const given = validate(documentOfValue("options", options), optionsSchema);
  const [baseline, candidate] = [readRun(baselineFolder), readRun(candidateFolder)];
  const { campaign, cells } = candidate.summary;
  const { metrics = headlineMetrics(campaign), margin = campaign.margin } = given;
  const known = metricNamesIn([...baseline.summary.cells, ...cells].map((cell) => cell.metrics));
  const unknown = metrics.find((metric) => !known.includes(metric));
  if (unknown !== undefined)
    throw new InputError(`neither run has a metric ${quote(unknown)}. ${suggest(unknown, known)}`);

  if (
    metrics.some((metric) =>
      [baseline, candidate].some((run) => isFinerThanSearch(metric, margin, run.summary.campaign)),
    )
  ) {
    throw new InputError("the searches cannot tell rates this close apart. Give a margin above their precision.");
  }

  const counterpartOf = counterpartsIn(baseline, candidate);
  const shared = cells.filter(counterpartOf);
  if (shared.length === 0)
    throw new InputError("the runs have no variant and scenario in common. Give them the same names.");
  const [before, after] = [baseline, candidate].map(({ summary, trials }) => samplesOf(summary, trials));
  const comparisons = shared.flatMap((cell) =>
    metrics.map((metric) => {
      const counterpart = counterpartOf(cell)!;
      const about = { ...cell, metric, against: counterpart.variant, margin };
      const reference = before!.of(counterpart, metric);
      const { comparison, bounds } = compareSamples(about, [after!.of(cell, metric), reference], false);
      const { status } = judgeBounds(
        reference.doubt ? [0, Infinity] : bounds,
        limitsFor(metric, margin),
        comparison.doubt,
      );
      return { ...comparison, status };
    }),
  );
  const paired = new Set(shared.map(counterpartOf));
  const dropped = baseline.summary.cells.filter((cell) => !paired.has(cell));
  const warnings = [
    ...differencesBetween(baseline.summary, candidate.summary),
    ...cells.filter((cell) => !counterpartOf(cell)).map((cell) => `Only the candidate has ${describeCell(cell)}.`),
    ...dropped.map((cell) => `Only the baseline has ${describeCell(cell)}.`),
  ];
  const newlyViolated = cells.filter((cell) => cell.violations > 0 && !counterpartOf(cell)?.violations);
  const [verdict, reason] = verdictOf(comparisons, newlyViolated, dropped, margin);
  return { verdict, exitCode: EXIT_CODES[verdict], reason, warnings, comparisons };
}
