import { join } from "node:path";
import { expect, test } from "vitest";
import { inTurn } from "../../../harness/agent/memory/variable/turns.js";
import { folderWith, GOSSIP, ROOT } from "../../support/files.js";
import { describeOnBothRuntimes, puppet, run } from "../../support/runs.js";

const STACK = join(ROOT, "test/fixtures/known-variables/stack.yaml");
const FLIP = { type: "memory-flip", node: "n1", region: "variable" };
const HOLDERS = [
  ["int32", "int32", "held"],
  ["float64", "float64", "held"],
  ["string", "string", "held"],
  ["buffer", "buffer", "held"],
  ["field", "int32", "this.#held"],
  ["argument", "int32", "held"],
];

describeOnBothRuntimes("a flip of a variable", (runtime) => {
  let result;
  test.for(HOLDERS)("changes just the recorded bit: %s", async ([holder, kind, symbol]) => {
    result ??= run({
      runtime,
      nodes: 1,
      workload: { messages: 1 },
      variants: Object.fromEntries(HOLDERS.map(([name]) => [name, { stack: STACK, params: { holder: name } }])),
      scenarios: { flip: [{ ...FLIP, library: "subject.mjs", profile: "20ms", hits: 2 }] },
    });
    const trial = (await result).trial(`${holder}/flip`);
    expect(trial).toMatchObject({ outcome: "masked", activated: "unknown" });
    const { evidence } = trial.effects[0];
    expect(evidence).toMatchObject({ kind, symbol, mapping: expect.stringMatching(/subject\.mjs$/) });
    const [before, after] = JSON.parse(/found (.*)/.exec(trial.log("n1"))[1]);
    expect(before[evidence.offset]).toBe(evidence.before);
    expect(after).toEqual(before.with(evidence.offset, evidence.before ^ (1 << evidence.bit)));
  });
});

test("a stack that is plainly not Node is refused before anything starts", async () => {
  const campaign = { variants: { gossip: { stack: GOSSIP } }, scenarios: { flip: [FLIP] } };
  await expect(run(campaign)).rejects.toThrow(/region: only Node has variables to flip, and gossip runs python3/);
});

test("another program behind a wrapper is not signalled, and the trial says why", async () => {
  const manifest = { command: ["env", "python3", join(GOSSIP, "../node.py")], ports: { peer: { transport: "udp" } } };
  const stack = folderWith({ "stack.yaml": JSON.stringify(manifest) });
  const { trial } = await run({ variants: { wrapped: { stack } }, scenarios: { flip: [{ ...FLIP, for: "300ms" }] } });
  expect(trial("wrapped/flip")).toMatchObject({
    outcome: "not-injected",
    reason: expect.stringMatching(/is not Node/),
  });
});

test("two flips of one node take turns, and both land", async () => {
  const variants = { a: { stack: STACK, params: { holder: "int32", goesOn: true } } };
  const flip = { ...FLIP, library: "subject.mjs", profile: "20ms" };
  const trial = (await run({ nodes: 1, workload: { messages: 1 }, variants, scenarios: { two: [flip, flip] } })).trial(
    "a/two",
  );
  const [first, second] = trial.effects.map(({ evidence }) => evidence);
  expect([trial.outcome, second.value]).toEqual(["masked", first.becomes]);
});

test("a node that ends on the signal for the inspector is not blamed", async () => {
  const { outcome, reason } = (
    await run({ variants: { a: puppet("exit-on-sigusr1", { actor: "n1" }) }, scenarios: { s: [FLIP] }, settle: "3s" })
  ).trial("a/s");
  expect([outcome, reason]).toEqual(["error", expect.stringContaining("handles SIGUSR1 itself")]);
});

test("turns at one process never overlap, also past one that gives up waiting", async () => {
  const started = [];
  let finishFirst;
  const take = (name, pid, { signal } = new AbortController()) =>
    inTurn(pid, signal, async () => {
      started.push(name);
      if (name === "first")
        await new Promise((resolve) => {
          finishFirst = resolve;
        });
    });
  const impatient = new AbortController();
  const [first, second, third] = [take("first", 1), take("second", 1, impatient), take("third", 1)];
  impatient.abort();
  await expect(second).rejects.toThrow();
  await take("elsewhere", 2);
  expect(started).toEqual(["first", "elsewhere"]);
  finishFirst();
  await Promise.all([first, third]);
  expect(started).toEqual(["first", "elsewhere", "third"]);
});
