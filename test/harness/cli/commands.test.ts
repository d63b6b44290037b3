import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fileWith, folderWith } from "../../support/files.js";
import { history, jsonLines } from "../../support/histories.js";
import { cli, puppet, SMALL_CAMPAIGN } from "../../support/runs.js";

const campaignFile = (fields) => fileWith("c.json", JSON.stringify({ ...SMALL_CAMPAIGN, gates: undefined, ...fields }));

test("run prints results on stdout and progress on stderr, and fills the run folder", async () => {
  const cwd = folderWith();
  const { exitCode, stdout, stderr } = await cli(
    ["run", campaignFile({}), "--trials", "2", "--seed", "9", "--jobs", "2"],
    { cwd },
  );
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(/puppet +baseline +2 clean/);
  expect(stderr).toMatch(/\[2\/2\] 000\d-puppet-baseline: clean/);
  const folder = join(cwd, /Results: (reports\/runs\/c-.*)/.exec(stdout)[1]);
  const read = (name) => readFileSync(join(folder, name), "utf8");
  expect(JSON.parse(read("summary.json"))).toMatchObject({
    formatVersion: 1,
    verdict: "passed",
    seed: 9,
    campaign: { trials: 2, settle: 30_000 },
    host: { node: process.versions.node },
  });
  const required =
    "id variant scenario outcome violated fail_silence_violation broadcasts undelivered latency_p50_ms latency_p99_ms throughput_per_s";
  expect(read("trials.csv").split("\n")[0].split(",")).toEqual(expect.arrayContaining(required.split(" ")));
  expect(read("summary.csv")).toMatch(/^puppet,baseline,2,/m);
  expect(readdirSync(join(folder, "trials/0001-puppet-baseline"))).toEqual([
    "history.jsonl",
    "n1.log",
    "n2.log",
    "n3.log",
    "result.json",
    "sketch.json",
  ]);
});

test("the default gate fails a run with a violation, and shows the counterexample", async () => {
  const { exitCode, stdout } = await cli([
    "run",
    campaignFile({ variants: { bad: puppet("repeat") } }),
    "--out",
    folderWith(),
  ]);
  expect(exitCode).toBe(1);
  expect(stdout).toContain("n2 delivered n2-5 twice");
});

test.each([
  [{ trails: 1 }, [], 'Did you mean "trials"?'],
  [{}, ["--jobs", "0"], "jobs: this must be at least 1"],
  [{}, ["--seed", "x"], "Give a whole number"],
  [{}, ["--runtime", "podman"], "local, docker"],
  [{}, ["--trails", "2"], "--trials"],
  [{ variants: { a: { stack: fileWith("stack.yaml", "command: [no-such-program]") } } }, [], "is not on the PATH"],
  [
    { variants: { a: { stack: fileWith("stack.yaml", "command: [node, gone.js]") } } },
    [],
    '"gone.js", which is not in',
  ],
])("bad input exits with 2 before anything starts: %#", async (fields, flags, message) => {
  const out = join(folderWith(), "out");
  const { exitCode, stdout, stderr } = await cli(["run", campaignFile(fields), "--out", out, ...flags]);
  expect(stderr).toContain(message);
  expect([exitCode, stdout, existsSync(out)]).toEqual([2, "", false]);
});

test("a run never overwrites", async () => {
  const out = folderWith({ "precious.txt": "" });
  const { exitCode, stderr } = await cli(["run", campaignFile(), "--out", out]);
  expect(stderr).toContain("a run never overwrites");
  expect([exitCode, readdirSync(out)]).toEqual([2, ["precious.txt"]]);
});

test("without an engine, run exits with 4 and doctor gives the cure", async () => {
  const env = { DOCKER_HOST: `unix://${folderWith()}/none.sock` };
  const run = await cli(["run", campaignFile(), "--runtime", "docker", "--out", folderWith()], { env });
  expect([run.exitCode, run.stderr]).toEqual([4, expect.stringContaining("no Docker engine answers")]);
  const doctor = await cli(["doctor"], { env });
  expect(doctor.stdout).toMatch(/Runtime local\n +yes.*Runtime docker\n +no .*point DOCKER_HOST at one/s);
  expect([doctor.exitCode, (await cli(["doctor", "--runtime", "docker"], { env })).exitCode]).toEqual([0, 4]);
});

test("validate counts the trials, or exits with 2", async () => {
  expect(await cli(["validate", campaignFile({ trials: 4 })])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("= 4 trials"),
  });
  expect(await cli(["validate", join(folderWith(), "gone.yaml")])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("no such file"),
  });
});

test("check answers with its exit code, in words or in JSON", async () => {
  const file = fileWith("h.jsonl", jsonLines(history({ n1: "+a a b", n2: "+b b a" })));
  expect(await cli(["check", file, "--properties", "integrity,fifo"])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/\nvalid$/),
  });
  const { exitCode, stdout } = await cli(["check", file, "--properties", "integrity,total-order", "--json"]);
  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    verdict: "invalid",
    violations: [{ property: "total-order", message: expect.any(String) }],
  });
  expect(await cli(["check", file, "--properties", "fifa"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('"fifo"?'),
  });
  expect((await cli(["check", file])).exitCode).toBe(2);
  expect((await cli(["check", fileWith("h.jsonl", ""), "--properties", "fifo"])).exitCode).toBe(3);
});

test("list names the stacks, faults and properties", async () => {
  const { stdout } = await cli(["list"]);
  for (const word of ["fortika", "sequencer", "decide", "memory-flip", "uniform-total-order"])
    expect(stdout).toContain(word);
});

test("the JSON Schemas describe the files as they are written", async () => {
  const [campaign, manifest] = await Promise.all(
    ["campaign", "manifest"].map(async (kind) => JSON.parse((await cli(["schema", kind])).stdout)),
  );
  expect(campaign).toMatchObject({
    required: ["variants"],
    additionalProperties: false,
    properties: { settle: { type: "string", default: "2s" } },
  });
  expect(JSON.stringify(campaign.properties.scenarios)).toContain('"const":"memory-flip"');
  expect(manifest).toMatchObject({ additionalProperties: false, properties: { command: { type: "array" } } });
});
