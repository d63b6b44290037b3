import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../support/files.js";
import { cli, run } from "../../support/runs.js";

const stack = join(ROOT, "test/fixtures/switchboard");
const LOAD = { type: "calls", rate: 100, messages: 12, servers: ["n1", "n2"], senders: ["n3"] };

async function trialOf(flaw, workload = {}, more = {}) {
  const variants = { [flaw]: { stack, params: { flaw } } };
  const result = await run({ nodes: 3, variants, workload: { ...LOAD, ...workload }, quiet: "50ms", ...more });
  const [trial] = result.all();
  return { ...trial, file: join(result.folder, "trials", trial.id, "history.jsonl") };
}

const brokenIn = ({ violations }) => violations.map(({ property }) => property).sort();

test("synchronous numbered calls come one at a time, and only from the senders", async () => {
  const { outcome, history, file } = await trialOf("none", { numbered: true, clients: 1, burst: 4 });
  expect(outcome).toBe("clean");
  const steps = history.filter(({ type }) => type === "invoke" || type === "complete");
  expect(steps.map(({ node, type }) => `${node} ${type}`)).toEqual(Array(13).fill(["n3 invoke", "n3 complete"]).flat());
  expect(steps.at(-1).result[1]).toBe(13);
  expect((await cli(["check", file])).exitCode).toBe(0);
});

test("an internal call returns a reply from each server", async () => {
  const { outcome, events } = await trialOf("none", { senders: ["n1", "n3"], internal: "100%", numbered: true });
  expect(outcome).toBe("clean");
  expect(events("complete", "n1").map(({ result }) => Object.keys(result).length)).toEqual(Array(7).fill(2));
});

test("a trial waits for the executions that a slow server owes, and makes no further calls meanwhile", async () => {
  const { outcome, events } = await trialOf("slow");
  expect([outcome, events("execute", "n2").length, events("end")[0].by]).toEqual(["clean", 13, "quiet"]);
});

test("an answer that comes after the timeout is no hang", async () => {
  const workload = { servers: ["n1"], senders: ["n1"], timeout: "2s", messages: 20, rate: 10 };
  const scenarios = { pause: [{ type: "pause", node: "n1", at: "300ms", for: "2500ms" }] };
  const { outcome, events } = await trialOf("none", workload, { nodes: 1, scenarios });
  expect([outcome, events("late").length > 0]).toEqual(["masked", true]);
});

test.concurrent.each([
  ["repeats", "general-safety", ["integrity"]],
  ["miscalculates", "general-safety", ["correct-result", "reply-agreement"]],
  ["guesses", "general-safety", ["fifo", "reply-validity"]],
  ["skips", "general-safety", ["agreement", "fifo"]],
  ["swaps", "general-safety", ["fifo", "total-order"]],
  ["swallows", "peer-hang", ["termination", "validity"]],
  ["gives-up", "peer-hang", ["validity"]],
])("a node that %s is caught, also in the stored history", async (flaw, outcome, broken) => {
  const trial = await trialOf(flaw, { timeout: "2s" }, { settle: "2s" });
  expect([trial.outcome, brokenIn(trial)]).toEqual([outcome, broken]);
  const { exitCode, stdout } = await cli(["check", trial.file]);
  expect([exitCode, broken.filter((name) => !stdout.includes(name))]).toEqual([1, []]);
});

test("final calls that get no value are made anew, but not just before the deadline", async () => {
  const scenarios = { headless: [{ type: "crash", node: "n1", at: "60ms" }] };
  const { outcome, events } = await trialOf("none", { timeout: "100ms" }, { scenarios, settle: "2500ms" });
  const closedAt = events("closing").at(-1).t;
  const finals = events("invoke").filter(({ t }) => t >= closedAt);
  expect([outcome, finals.length > 1]).toEqual(["peer-hang", true]);
  expect(finals.at(-1).t - closedAt).toBeLessThan(2200);
});
