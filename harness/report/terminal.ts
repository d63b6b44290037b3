import type { RunComparison } from "../compare-runs.js";
import type { RunSummary } from "../stats/summary.js";
import { trialFolder } from "../store/trial-files.js";
import type { TrialResult } from "../trial/trial-result.js";
import { findingsOf } from "./findings.js";
import { comparisonTable, failSilenceTotals, gateTable, headline, resultTable, type Table } from "./tables.js";
import { indent, printable, textTable } from "./text-table.js";

const MAX_FINDINGS = 10;
const MAX_COMPARISONS = 18;

function withHeader({ header, rows, numeric, notes }: Table): string {
  return rows.length > 0 ? [textTable([header, ...rows], numeric), ...notes].join("\n") : "";
}

function underTitle(title: string, { rows }: Table): string {
  return rows.length > 0 ? `${title}\n${indent(textTable(rows))}` : "";
}

function findings(trials: TrialResult[], folder: string): string {
  const entries = findingsOf(trials).map(
    ({ title, lines, trial }) => `${title}\n${indent([...lines, `See ${trialFolder(folder, trial)}`].join("\n"))}`,
  );
  const hidden = entries.splice(MAX_FINDINGS).length;
  return [...entries, ...(hidden > 0 ? [`${hidden} more like these are in report.html.`] : [])].join("\n");
}

function warningLines(warnings: string[]): string {
  return warnings.map((warning) => `Warning: ${warning}`).join("\n");
}

function joined(sections: string[]): string {
  return printable(sections.filter(Boolean).join("\n\n"));
}

/** What `run` prints on stdout. */
export function terminalReport(summary: RunSummary, trials: TrialResult[], folder: string): string {
  const { campaign, cells, gates, verdict, reason } = summary;
  const answered = summary.comparisons.filter(({ answer }) => answer !== "inconclusive");
  const differences = comparisonTable(answered.slice(0, MAX_COMPARISONS));
  const hidden = summary.comparisons.length - differences.rows.length;
  if (hidden > 0) differences.notes.push(`report.html has ${hidden} more, with those that are inconclusive.`);
  return joined([
    `${campaign.name}: ${headline(summary)}`,
    withHeader(resultTable(summary)),
    withHeader(differences),
    underTitle("Fail-silence violations after flips and corruptions", failSilenceTotals(cells)),
    findings(trials, folder),
    warningLines(summary.warnings),
    underTitle("Gates", gateTable(gates)),
    `${verdict.toUpperCase()}: ${reason}\nResults: ${folder}`,
  ]);
}

/** What `compare` prints on stdout. */
export function terminalComparison({ comparisons, warnings, verdict, reason }: RunComparison): string {
  return joined([
    withHeader(comparisonTable(comparisons)),
    warningLines(warnings),
    `${verdict.toUpperCase()}: ${reason}`,
  ]);
}
