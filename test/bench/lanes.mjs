import { runCampaign } from "../../dist/harness/index.js";
import { inScratchFolder } from "./measuring.mjs";

const JOBS = 24;
const crashOf = (signal) => [{ type: "crash", node: "n1", at: "1s..19s", signal }];

/** The workload of the thesis's study: 200 messages of 1,000 bytes at 10 a second. */
const CAMPAIGN = {
  variants: { fortika: { stack: "fortika" } },
  workload: { rate: 10, messages: 200, size: 1000 },
  startup: "60s",
  scenarios: { term: crashOf("SIGTERM"), kill: crashOf("SIGKILL"), segv: crashOf("SIGSEGV") },
};

/** Trials per minute, start-up included. A rate is worth nothing if crowding changes an outcome. */
function rateWith(options) {
  return inScratchFolder(async (out) => {
    const began = performance.now();
    const { trials } = await runCampaign(CAMPAIGN, { out, ...options });
    const odd = trials.find(({ outcome }) => outcome !== "signal");
    if (odd) throw new Error(`with ${options.jobs} jobs, ${odd.id} ended as ${odd.outcome}: ${odd.reason}`);
    return (60_000 * trials.length) / (performance.now() - began);
  });
}

export default async function measure() {
  const reference = await rateWith({ jobs: 1, trials: 1 });
  const subject = await rateWith({ jobs: JOBS, trials: (2 * JOBS) / 3 });
  const title = `Crash trials of 20 s on ${JOBS} lanes, against one lane, all ending as signal`;
  return [{ title, subject, reference, unit: "trials/min", atLeast: 10 }];
}
