import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Bench } from "tinybench";
import { runCampaign } from "../../dist/harness/index.js";

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Takes samples from each source by turns, so that a noisy spell hits all alike, and gives each one's median. */
export async function byTurns(rounds, sources) {
  const samples = sources.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, source] of sources.entries()) samples[index].push(...[await source()].flat());
  }
  return samples.map(median);
}

/** The median time of a task, in milliseconds. */
export async function timeOf(task, iterations, hooks = {}) {
  const bench = new Bench({ time: 0, iterations, warmup: false, throws: true }).add("task", task, hooks);
  const [{ result }] = await bench.run();
  return result.latency.p50;
}

export async function inScratchFolder(use) {
  const folder = mkdtempSync(join(tmpdir(), "failsilent-bench-"));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Runs a campaign, and gives `use` its result and a reader of its histories while its folder lasts. */
export function runOf(campaign, use, verdicts = ["passed"]) {
  return inScratchFolder(async (out) => {
    const run = await runCampaign(campaign, { out });
    if (!verdicts.includes(run.verdict)) throw new Error(run.summary.reason);
    return use(run, ({ id }) =>
      readFileSync(join(out, "trials", id, "history.jsonl"), "utf8")
        .trim()
        .split("\n")
        .map(JSON.parse),
    );
  });
}

/** The whole time of each trial but the first, from one result to the next, in milliseconds, less `excluded` of each. */
export function trialTimes(campaign, excluded = () => 0) {
  return inScratchFolder(async (out) => {
    const finishedAt = [];
    const onProgress = ({ type }) => type === "trial" && finishedAt.push(performance.now());
    const { verdict, summary, trials } = await runCampaign(campaign, { out, onProgress });
    if (verdict !== "passed") throw new Error(summary.reason);
    return finishedAt.slice(1).map((time, index) => time - finishedAt[index] - excluded(trials[index + 1]));
  });
}
