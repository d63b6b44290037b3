import { constants } from "node:os";
import { relative } from "node:path";
import type { Campaign } from "../campaign/load-campaign.js";
import type { FaultRefusal } from "../campaign/refusals.js";
import { packageFile } from "../package-files.js";
import { terminalReport } from "../report/terminal.js";
import { type RunOptions, type RunResult, runCampaign, runNarrowed } from "../run-campaign.js";
import { ProgressDisplay } from "./progress.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

async function runAndReport(
  start: (hooks: Pick<RunOptions, "signal" | "onProgress">) => Promise<RunResult>,
): Promise<number> {
  const display = new ProgressDisplay(process.stderr);
  const stop = new AbortController();
  // The handlers stay for further signals too: npm passes Ctrl-C on a second time, and cleaning up must finish.
  for (const signal of STOP_SIGNALS) {
    process.on(signal, () => {
      if (!stop.signal.aborted) display.say("Stopping; finished trials are kept.");
      stop.abort(128 + constants.signals[signal]);
    });
  }
  const result = await start({ signal: stop.signal, onProgress: display.show }).finally(() => display.close());
  const nearby = relative(".", result.folder);
  console.log(
    terminalReport(result.summary, result.trials, nearby && !nearby.startsWith("..") ? nearby : result.folder),
  );
  return result.verdict === "interrupted" ? stop.signal.reason : result.exitCode;
}

export function run(campaign: string, options: RunOptions): Promise<number> {
  return runAndReport((hooks) => runCampaign(campaign, { ...options, ...hooks }));
}

function without(campaign: Campaign, refusals: FaultRefusal[]): Campaign {
  const isKept = (name: string | undefined): boolean => !refusals.some(({ scenario }) => scenario === name);
  return {
    ...campaign,
    scenarios: Object.fromEntries(Object.entries(campaign.scenarios).filter(([name]) => isKept(name))),
    gates: campaign.gates.filter(({ scenario }) => isKept(scenario)),
  };
}

/** The one run that leaves out what the machine cannot do, and says so; a user's campaign is refused instead. */
export function demo(options: RunOptions): Promise<number> {
  return runAndReport((hooks) =>
    runNarrowed(packageFile("campaigns", "demo.yaml"), { ...options, ...hooks }, (campaign, refusals) => {
      for (const { scenario, message } of refusals) console.log(`The demo leaves out "${scenario}", as ${message}`);
      return without(campaign, refusals);
    }),
  );
}
