import { beforeAll, expect, test } from "vitest";
import { describeOnBothRuntimes, puppet, run } from "../../support/runs.js";

describeOnBothRuntimes("a node that misbehaves", (runtime) => {
  const acts = [
    "exit-at-once",
    "garbage",
    "unknown-type",
    "flood-log",
    "flood-line",
    "flood-lines",
    "stop-reading",
    "skip",
    "repeat",
  ];
  let result;
  beforeAll(async () => {
    const variants = Object.fromEntries([...acts, "none"].map((act) => [act, puppet(act)]));
    const workload = { rate: 100, messages: 20, size: 100_000, senders: ["n2"] };
    result = await run({ runtime, variants, workload, settle: "1500ms" });
  });

  test.each([
    ["exit-at-once", "peer-crash", /n2 exited with code 3.*cannot open my database/s],
    ["garbage", "error", /n2 printed "Listening on port 80" on stdout, which is not JSON.*logs belong on stderr/],
    ["unknown-type", "clean", /unknown type "delivered", which is ignored. Did you mean "deliver"/],
    ["flood-log", "clean", /n2 flooded its log/],
    ["flood-line", "error", /n2 flooded its stdout with a line of over 32 MiB/],
    ["flood-lines", "error", /n2 flooded its stdout with over \d+ lines/],
    ["stop-reading", "peer-hang", /never delivered it.*n2 had stopped reading its stdin/],
    ["skip", "peer-hang", /n2 broadcast n2-5 and never delivered it\./],
    ["repeat", "general-safety", /n2 delivered n2-5 twice/],
    ["none", "clean", /all went on correctly/],
  ])("%s gives %s", (act, outcome, words) => {
    const trial = result.trial(`${act}/baseline`);
    expect([trial.reason, ...trial.notes].join(" ")).toMatch(words);
    expect(trial.outcome).toBe(outcome);
  });

  test("a flooded log is capped, and says so", () => {
    const log = result.trial("flood-log/baseline").log("n2");
    expect(log.length).toBeLessThan(1.2e6);
    expect(log).toMatch(/\d+ bytes of the log are left out/);
  });

  test("never getting ready is an error that names the node, and the campaign goes on", async () => {
    const variants = { mute: puppet("never-ready") };
    const { trials, exitCode } = await run({ runtime, variants, trials: 2, startup: "500ms" });
    const expected = { outcome: "error", reason: expect.stringMatching(/n2.* did not get ready within 500 ms/) };
    expect(trials).toMatchObject([expected, expected]);
    expect(exitCode).toBe(4);
  });
});
