import type { CampaignInput } from "./campaign/campaign-schema.js";
import { trialCount } from "./campaign/cross-check.js";
import { type Campaign, loadCampaign, type Overrides } from "./campaign/load-campaign.js";
import { planTrials } from "./campaign/plan.js";
import { caveatOf, type FaultRefusal, faultRefusals, lacksFor, stackRefusals } from "./campaign/refusals.js";
import { messageOf } from "./errors.js";
import { refuseProblems } from "./input/document.js";
import type { LaneRecipe } from "./runtime/runtime.js";
import { RUNTIMES } from "./runtime/runtime-table.js";
import { EXIT_CODES, type RunSummary, summarize, type Verdict } from "./stats/summary.js";
import { describeHost } from "./store/host.js";
import { claimRunFolder, refuseUsedFolder, writeRunFiles } from "./store/run-folder.js";
import { runOnLanes } from "./trial/lane-pool.js";
import type { TrialResult } from "./trial/trial-result.js";

export type Progress =
  | { type: "step"; description: string }
  | { type: "start"; total: number; folder: string }
  | { type: "trial"; result: TrialResult; finished: number; total: number };

export interface RunOptions extends Overrides {
  /** A new or empty folder. Default: reports/runs/NAME-TIME. */
  out?: string;
  /** Allows memory flips where the kernel gives no network namespace. */
  unconfined?: boolean;
  /** Stops the run. Finished trials are kept, and the verdict is `interrupted`. */
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

export interface RunResult {
  verdict: Verdict;
  /** What the command line exits with. */
  exitCode: number;
  /** The absolute path of the run's folder. */
  folder: string;
  summary: RunSummary;
  trials: TrialResult[];
}

async function runTrials(campaign: Campaign, recipe: LaneRecipe, options: RunOptions): Promise<RunResult> {
  const { signal = new AbortController().signal, onProgress } = options;
  const startedAt = new Date();
  const folder = claimRunFolder(options.out, campaign.name, startedAt);
  const total = trialCount(campaign);
  const trials: TrialResult[] = [];
  onProgress?.({ type: "start", total, folder });
  const failure = await runOnLanes(planTrials(campaign), {
    runtime: campaign.runtime,
    runFolder: folder,
    recipe,
    lanes: Math.min(campaign.jobs, total),
    signal,
    onResult(result: TrialResult): void {
      trials.push(result);
      onProgress?.({ type: "trial", result, finished: trials.length, total });
    },
  }).then(() => undefined, messageOf);

  trials.sort((a, b) => (a.id < b.id ? -1 : 1));
  const times = { startedAt: startedAt.toISOString(), finishedAt: new Date().toISOString() };
  const interrupted = signal.aborted && trials.length < total;
  const summary = summarize({ campaign, host: describeHost(), ...times, interrupted, failure }, trials);
  writeRunFiles(folder, summary, trials);
  return { verdict: summary.verdict, exitCode: EXIT_CODES[summary.verdict], folder, summary, trials };
}

/** As {@link runCampaign}, but `narrow` may take out of the campaign what this machine would refuse. */
export async function runNarrowed(
  source: string | CampaignInput,
  options: RunOptions,
  narrow?: (campaign: Campaign, refusals: FaultRefusal[]) => Campaign,
): Promise<RunResult> {
  const { campaign: whole, document } = await loadCampaign(source, options);
  if (options.out !== undefined) refuseUsedFolder(options.out);
  const runtime = (await RUNTIMES[whole.runtime]()).createRuntime();
  try {
    const lacks = await lacksFor(whole, runtime, options.unconfined ?? false);
    const refusals = faultRefusals(whole, lacks);
    refuseProblems(document, [...(await stackRefusals(whole, runtime)), ...(narrow ? [] : refusals)]);
    const campaign = narrow?.(whole, refusals) ?? whole;
    const say = (description: string): void => options.onProgress?.({ type: "step", description });
    const caveat = caveatOf(campaign, lacks);
    if (caveat) say(caveat);
    const recipe = await runtime.prepare(campaign, say);
    return await runTrials(campaign, recipe, options);
  } finally {
    await runtime.cleanUp();
  }
}

/**
 * Runs a campaign, given as a file's path or as an object, and writes its run folder.
 * A failed gate is a result, not an exception: look at `verdict`.
 * @throws InputError if the campaign is wrong or asks for what this machine cannot do. No node was started.
 * @throws HostError if the runtime cannot work at all, as without a Docker engine.
 */
export function runCampaign(source: string | CampaignInput, options: RunOptions = {}): Promise<RunResult> {
  return runNarrowed(source, options);
}
