import { resolve } from "node:path";
import type { LoadedCampaign } from "../campaign/load-campaign.js";
import { cellKeysOf, describeCell, idOfCell } from "../campaign/points.js";
import { InputError } from "../errors.js";
import { type Problem, refuseProblems } from "../input/document.js";
import { covers } from "../stats/gates.js";
import { differencesBetween } from "../stats/run-differences.js";
import { type Baseline, samplesOf } from "../stats/summary.js";
import { describeHost } from "./host.js";
import { readRun, type StoredRun } from "./read-run.js";

function baselineOf({ campaign }: LoadedCampaign, position: number, { summary, trials }: StoredRun): Baseline {
  const gate = campaign.gates[position]!;
  const stored = samplesOf(summary, trials);
  const entries = cellKeysOf(campaign)
    .filter((cell) => covers(gate, cell))
    .map((cell) => {
      const counterpart = { ...cell, variant: gate.against ?? cell.variant };
      const sample = stored.of(counterpart, gate.metric);
      if (sample.values.length >= 2) return [idOfCell(cell), sample];
      const what = `under 2 values of ${gate.metric} for ${describeCell(counterpart)}`;
      throw new InputError(`that run has ${what}. Store a run that has more, or narrow the gate.`);
    });
  const differences = differencesBetween(summary, { campaign, host: describeHost() });
  return { gate: position, samples: Object.fromEntries(entries), differences };
}

/** @throws InputError if a gate names a stored run that is missing, or lacks what the gate compares. */
export function loadBaselines(loaded: LoadedCampaign): Baseline[] {
  const runs = new Map<string, StoredRun>();
  const problems: Problem[] = [];
  const baselines = loaded.campaign.gates.flatMap(({ againstRun }, position) => {
    if (againstRun === undefined) return [];
    try {
      if (!runs.has(againstRun)) runs.set(againstRun, readRun(resolve(loaded.folder, againstRun)));
      return baselineOf(loaded, position, runs.get(againstRun)!);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push({ path: ["gates", position, "againstRun"], message: error.message });
      return [];
    }
  });
  refuseProblems(loaded.document, problems);
  return baselines;
}
