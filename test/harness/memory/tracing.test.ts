import { once } from "node:events";
import { join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { Injector } from "../../../harness/agent/memory/injector.js";
import { loadCampaign } from "../../../harness/campaign/load-campaign.js";
import { caveatOf, faultRefusals } from "../../../harness/campaign/refusals.js";
import { ROOT } from "../../support/files.js";
import { puppet, run, SMALL_CAMPAIGN } from "../../support/runs.js";

const flip = (fields) => ({ type: "memory-flip", node: "n3", ...fields });
const load = async (...faults) => (await loadCampaign({ ...SMALL_CAMPAIGN, scenarios: { s: faults } })).campaign;

// No instruction is reached this often, so the node stays under profiler and breakpoints without being damaged.
const ENDLESS_SEARCH = flip({ region: "text", profile: "5ms", hits: 1e6, for: "1s" });

test("a node that is being profiled can still be paused, resumed and killed", async () => {
  const faults = [
    ENDLESS_SEARCH,
    { type: "pause", node: "n3", after: { delivers: 10 }, for: "200ms" },
    { type: "crash", node: "n3", signal: "SIGTERM", after: { delivers: 30 } },
  ];
  const trial = (await run({ scenarios: { faults } })).trial("puppet/faults");
  expect(trial.injectedFaults).toEqual([1, 2]);
  expect(trial.events("deliver", "n3")).toHaveLength(30);
  expect(trial.events("crash")).toMatchObject([{ node: "n3", signal: "SIGTERM", injected: true }]);
});

test("the death of the injector is the harness's error, and the next trial gets a new one", async () => {
  const variants = { killer: puppet("kill-injector", { actor: "n3" }) };
  const { trials } = await run({ variants, trials: 2, scenarios: { s: [ENDLESS_SEARCH] } });
  const reason = expect.stringContaining("the memory injector ended (SIGKILL)");
  expect(trials).toMatchObject(Array(2).fill({ outcome: "error", reason }));
});

test("the self-test fails on a process that cannot be traced", async () => {
  const child = execa(process.execPath, ["-e", "console.log(); setInterval(() => {}, 1)"], {
    reject: false,
    timeout: 60_000,
  });
  const injectors = [1, 2].map(() => new Injector([process.execPath, join(ROOT, "dist/injector.mjs")]));
  onTestFinished(() => Promise.all([child.kill("SIGKILL"), ...injectors.map((injector) => injector.close())]));
  await once(child.stdout, "data");
  await injectors[0].selfTest(child.pid);
  expect((await injectors[1].selfTest(child.pid)).tracing).toMatch(/EPERM.*ptrace_scope/);
});

test("without tracing only stack and text are refused, and without debug registers the run says what it loses", async () => {
  const campaign = await load(...["heap", "stack", "text", "variable"].map((region) => flip({ region })));
  expect(faultRefusals(campaign, { tracing: "no ptrace." }).map(({ path }) => path.at(-1))).toEqual([1, 2]);
  expect(faultRefusals(campaign, { activation: "no registers." })).toEqual([]);
  expect(caveatOf(campaign, { activation: "no registers." })).toMatch(/activation is unknown: no registers/);
  expect(caveatOf(await load(flip({ every: "1ms" })), { activation: "no registers." })).toBeUndefined();
});

test.each([
  [{ count: 3 }, /count: there is just one flip without "every"/],
  [{ region: "variable", track: true }, /track: a variable's use cannot be tracked/],
  [{ profile: "1s" }, /profile: the heap needs no profile/],
  [{ region: "text", track: false, hits: 2 }, /hits: only variable flips and tracked text flips/],
  [{ region: "txet" }, /region: .*Did you mean "text"/],
])("a field that could have no effect is refused: %j", async (fields, message) => {
  await expect(load(flip(fields))).rejects.toThrow(message);
});

test("periodic flips that begin while their node is down wait until it is ready again", async () => {
  const crash = { type: "crash", node: "n3", restartAfter: "300ms" };
  const trial = (
    await run({ settle: "10s", scenarios: { s: [crash, flip({ at: "100ms", every: "1ms", count: 1 })] } })
  ).trial("puppet/s");
  const flips = trial.effects.filter(({ fault }) => fault === 1);
  expect(flips).toHaveLength(1);
  expect(flips[0].t).toBeGreaterThanOrEqual(trial.events("ready", "n3")[1].t);
});
