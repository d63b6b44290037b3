import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { compareRuns, readRun } from "../../../harness/index.js";
import { folderWith } from "../../support/files.js";
import { cli, paced, run } from "../../support/runs.js";

const campaignAt = (holdMs, more) => ({
  nodes: 1,
  trials: 4,
  jobs: 4,
  workload: { rate: 200, messages: 9 },
  variants: { a: paced({ holdMs }) },
  ...more,
});

let fast;
let slow;
beforeAll(async () => {
  // So far apart that a stall of the host in one of these brief trials leaves the answer clear.
  fast = await run(campaignAt(200));
  const gates = [{ metric: "latency_p50_ms", againstRun: fast.folder, maxIncrease: "10%" }];
  slow = await run(campaignAt(2000, { gates }));
});

function copyOf({ folder }, edit = () => {}) {
  const copy = folderWith();
  cpSync(folder, copy, { recursive: true });
  const summary = JSON.parse(readFileSync(join(copy, "summary.json"), "utf8"));
  edit(summary, copy);
  writeFileSync(join(copy, "summary.json"), JSON.stringify(summary));
  return copy;
}

test("a gate against a stored run catches a slower stack, and stays judged without that run", () => {
  expect(slow).toMatchObject({ exitCode: 1, summary: { gates: [{ checks: [{ comparison: { answer: "worse" } }] }] } });
  const moved = copyOf(slow, (summary) => Object.assign(summary.campaign.gates[0], { againstRun: "gone" }));
  expect(readRun(moved).summary.gates[0].checks).toEqual(slow.summary.gates[0].checks);
});

test.each([
  [() => ({ againstRun: "no-such-run" }), /gates\[0\]\.againstRun: .*no-such-run has no summary\.json/],
  [() => ({ againstRun: fast.folder, against: "b" }), /under 2 values of cpu_ms for b\/baseline/],
])("a baseline that is missing is refused before anything starts (%#)", async (fields, message) => {
  await expect(run(campaignAt(1, { gates: [{ metric: "cpu_ms", maxIncrease: "1%", ...fields() }] }))).rejects.toThrow(
    message,
  );
});

test("compare exits with 1 for a slower candidate, and with 0 for a faster one", async () => {
  const args = ["--metrics", "latency_p50_ms"];
  const worse = await cli(["compare", fast.folder, slow.folder, ...args]);
  expect([worse.exitCode, worse.stdout]).toEqual([1, expect.stringMatching(/p50 latency .* worse\n[\s\S]*FAILED/)]);
  const better = await cli(["compare", slow.folder, fast.folder, ...args, "--json"]);
  expect(JSON.parse(better.stdout)).toMatchObject({
    verdict: "passed",
    warnings: [],
    comparisons: [{ answer: "better" }],
  });
  expect(better.exitCode).toBe(0);
});

test("compare warns of another host and another workload, and passes on no missing figure", () => {
  const elsewhere = copyOf(fast, ({ host, campaign }) => {
    host.cores = 999;
    campaign.workload.size = 7;
  });
  const { warnings, exitCode } = compareRuns(elsewhere, fast.folder, { metrics: ["recovery_ms"] });
  expect(warnings).toEqual([
    expect.stringContaining("host's cores: 999"),
    expect.stringContaining("workload's size: 7"),
  ]);
  expect(exitCode).toBe(3);
  expect(() => compareRuns(fast.folder, slow.folder, { metrics: ["latency_p50"] })).toThrow(
    'Did you mean "latency_p50_ms"?',
  );
});

test("compare does not pass a candidate that lacks a scenario of the baseline", () => {
  const wider = copyOf(fast, ({ campaign }) => Object.assign(campaign.scenarios, { more: [] }));
  expect(compareRuns(wider, fast.folder, { metrics: ["undelivered"] })).toMatchObject({
    exitCode: 3,
    reason: "The candidate lacks a/more.",
  });
});

test("report writes the same files again from a stored run, even without its sketches", async () => {
  const files = ["report.html", "report.md", "junit.xml", "charts/outcomes-1.svg"];
  const copy = copyOf(slow, (_, folder) => {
    for (const name of [...files, `trials/${slow.trials[0].id}/sketch.json`]) rmSync(join(folder, name));
  });
  expect((await cli(["report", copy])).exitCode).toBe(0);
  for (const name of files)
    expect(readFileSync(join(copy, name), "utf8")).toBe(readFileSync(join(slow.folder, name), "utf8"));
});

test("a run can be read while it goes on, as one that was killed can, and does not pass", async () => {
  let folder;
  let midway;
  const onProgress = (progress) => {
    folder ??= progress.folder;
    if (progress.type === "trial") midway ??= readRun(folder).summary;
  };
  await run(campaignAt(200, { trials: 2, jobs: 1 }), { onProgress });
  expect(midway).toMatchObject({ verdict: "interrupted", finishedTrials: 1, plannedTrials: 2 });
});

test.each([
  ["a newer format", (summary) => Object.assign(summary, { formatVersion: 2 }), "Upgrade failsilent"],
  ["missing results", (_, folder) => rmSync(join(folder, "trials"), { recursive: true }), "only 0 of its 4 trials"],
  [
    "a damaged result",
    (_, folder) => writeFileSync(join(folder, "trials", fast.trials[0].id, "result.json"), "{"),
    "cannot be read",
  ],
])("report refuses a run with %s, and writes nothing", async (_, edit, message) => {
  const copy = copyOf(fast, edit);
  rmSync(join(copy, "report.md"));
  expect(await cli(["report", copy])).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(join(copy, "report.md"))).toBe(false);
});
