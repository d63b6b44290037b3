import { trialCount } from "../campaign/cross-check.js";
import type { Campaign } from "../campaign/load-campaign.js";
import { count } from "../input/wording.js";
import type { Host } from "../store/host.js";
import type { TrialResult } from "../trial/trial-result.js";
import { type Cell, cellsOf } from "./cells.js";
import { evaluateGate, type GateResult } from "./gates.js";

export const RUN_FORMAT_VERSION = 1;

export const EXIT_CODES = { passed: 0, failed: 1, inconclusive: 3, error: 4, interrupted: 130 } as const;
export type Verdict = keyof typeof EXIT_CODES;

/** What is known of a run beside its trials. */
export interface RunFacts {
  campaign: Campaign;
  host: Host;
  startedAt: string;
  finishedAt: string;
  interrupted: boolean;
  /** Why the host or the harness could not go on, if so. */
  failure?: string;
}

/** The content of summary.json. */
export interface RunSummary extends RunFacts {
  formatVersion: number;
  verdict: Verdict;
  /** The verdict's reason, in a sentence. */
  reason: string;
  seed: number;
  plannedTrials: number;
  finishedTrials: number;
  gates: GateResult[];
  cells: Cell[];
}

function verdictOf(facts: RunFacts, cells: Cell[], gates: GateResult[]): [Verdict, string] {
  const failed = gates.filter(({ status }) => status === "failed").length;
  const errors = cells.reduce((sum, { outcomes }) => sum + (outcomes.error ?? 0), 0);
  const idle = cells.filter(({ idleFaults, injected }) => idleFaults.length > 0 && injected === 0);
  if (facts.interrupted) return ["interrupted", "The finished trials are kept."];
  if (facts.failure) return ["error", facts.failure];
  if (failed > 0) return ["failed", `${count(failed, "gate")} of ${gates.length} failed.`];
  if (errors > 0) return ["error", `${count(errors, "trial")} could not be judged.`];
  if (idle.length > 0) {
    const names = idle.map(({ variant, scenario }) => `${variant}/${scenario}`).join(", ");
    return ["inconclusive", `No fault ever took effect in ${names}.`];
  }
  if (gates.some(({ status }) => status === "inconclusive")) return ["inconclusive", "A gate has too little data."];
  return ["passed", gates.length > 0 ? "Every gate holds." : "The campaign has no gates."];
}

export function summarize(facts: RunFacts, trials: TrialResult[]): RunSummary {
  const { campaign } = facts;
  const cells = cellsOf(campaign, trials);
  const gates = campaign.gates.map((gate) => evaluateGate(gate, cells, campaign.trials));
  const [verdict, reason] = verdictOf(facts, cells, gates);
  return {
    formatVersion: RUN_FORMAT_VERSION,
    verdict,
    reason,
    seed: campaign.seed,
    plannedTrials: trialCount(campaign),
    finishedTrials: trials.length,
    gates,
    cells,
    ...facts,
  };
}
