import { isViolation } from "../checks/outcomes.js";
import { count } from "../input/wording.js";
import type { Cell } from "../stats/cells.js";
import type { GateResult } from "../stats/gates.js";
import type { RunSummary } from "../stats/summary.js";
import { trialFolder } from "../store/trial-files.js";
import type { TrialResult } from "../trial/trial-result.js";
import { indent, printable, textTable } from "./text-table.js";

const MAX_FINDINGS = 10;

function figure(value: number | null): string {
  if (value === null) return "-";
  return value.toFixed(value >= 100 ? 0 : value >= 10 ? 1 : 2);
}

function resultTable(cells: Cell[]): string {
  const header = ["variant", "scenario", "outcomes", "p50 ms", "p99 ms", "msg/s", "offered", "undelivered"];
  const rows = cells.map(({ variant, scenario, outcomes, tapped, metrics }) => [
    variant,
    tapped ? `${scenario} *` : scenario,
    Object.entries(outcomes)
      .map(([outcome, amount]) => `${amount} ${outcome}`)
      .join(", ") || "not run",
    ...[metrics.latency_p50_ms, metrics.latency_p99_ms, metrics.throughput_per_s, metrics.offered_per_s].map(figure),
    `${metrics.undelivered}/${metrics.broadcasts}`,
  ]);
  const footnote = cells.some(({ tapped }) => tapped)
    ? "\n* Traffic passed through the tap, which adds to latency."
    : "";
  return textTable([header, ...rows], [3, 4, 5, 6, 7]) + footnote;
}

function failSilence(cells: Cell[]): string {
  const lines = [...new Set(cells.map(({ variant }) => variant))].flatMap((variant) => {
    const total = (field: "damaged" | "manifested" | "failSilenceViolations"): number =>
      cells.reduce((sum, cell) => sum + (cell.variant === variant ? cell[field] : 0), 0);
    if (total("damaged") === 0) return [];
    return [
      [
        variant,
        `${total("failSilenceViolations")} of ${total("manifested")} manifested, of ${total("damaged")} injected`,
      ],
    ];
  });
  return lines.length > 0 ? `Fail-silence violations after flips and corruptions\n${indent(textTable(lines))}` : "";
}

/** One example of each kind of trouble in each cell. */
function findings(trials: TrialResult[], folder: string): string {
  const kinds = new Map<string, TrialResult[]>();
  for (const trial of trials) {
    const { variant, scenario, outcome, notes } = trial;
    if (!isViolation(outcome) && outcome !== "error" && outcome !== "not-injected" && notes.length === 0) continue;
    const kind = `${variant}/${scenario}: ${outcome}`;
    if (!kinds.get(kind)?.push(trial)) kinds.set(kind, [trial]);
  }
  const entries = [...kinds].map(([kind, alike]) => {
    const { reason, notes, id } = alike[0]!;
    const details = [reason, ...notes, `See ${trialFolder(folder, id)}`].join("\n");
    return `${kind} in ${count(alike.length, "trial")}\n${indent(details)}`;
  });
  const hidden = entries.splice(MAX_FINDINGS).length;
  return [...entries, ...(hidden > 0 ? [`${hidden} more like these are in trials.csv.`] : [])].join("\n");
}

function idleFaults({ cells, campaign }: RunSummary): string {
  return cells
    .filter(({ injected }) => injected > 0)
    .flatMap(({ variant, scenario, idleFaults }) =>
      idleFaults.map((position) => {
        const { type } = campaign.scenarios[scenario]![position]!;
        return `Warning: in ${variant}/${scenario}, fault ${position + 1} (${type}) never took effect.`;
      }),
    )
    .join("\n");
}

function gateRow({ gate, status, value, trials, plannedTrials }: GateResult): string[] {
  const limits = [
    gate.min === undefined ? [] : `at least ${gate.min}`,
    gate.max === undefined ? [] : `at most ${gate.max}`,
  ];
  const scope = `${gate.variant ?? "all variants"}, ${gate.scenario ?? "all scenarios"}`;
  const basis = trials === plannedTrials ? count(trials, "trial") : `${trials} usable trials of ${plannedTrials}`;
  return [status, `${gate.metric} ${limits.flat().join(" and ")}`, scope, `${value} in ${basis}`];
}

/** What `run` prints on stdout. */
export function terminalReport(summary: RunSummary, trials: TrialResult[], folder: string): string {
  const { campaign, cells, gates, verdict, reason, finishedTrials, plannedTrials } = summary;
  const amount =
    finishedTrials === plannedTrials ? count(finishedTrials, "trial") : `${finishedTrials} of ${plannedTrials} trials`;
  const sections = [
    `${campaign.name}: ${amount} of ${count(campaign.nodes, "node")}, ${campaign.runtime} runtime, seed ${campaign.seed}`,
    resultTable(cells),
    failSilence(cells),
    findings(trials, folder),
    idleFaults(summary),
    gates.length > 0 ? `Gates\n${indent(textTable(gates.map(gateRow)))}` : "",
    `${verdict.toUpperCase()}: ${reason}\nResults: ${folder}`,
  ];
  return printable(sections.filter(Boolean).join("\n\n"));
}
