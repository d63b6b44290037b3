import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../support/files.js";
import { run } from "../../support/runs.js";

test("a tuple space is read once more after it has owed nothing for a while", async () => {
  const variants = { afterthought: { stack: join(ROOT, "test/fixtures/afterthought") } };
  const workload = { type: "tuple-space", mix: { increment: 1 }, messages: 3 };
  const [trial] = (await run({ nodes: 1, variants, workload, quiet: "300ms" })).all();
  expect([trial.outcome, trial.metrics.counters_doubled]).toEqual(["general-safety", 1]);
  expect(trial.events("end")[0].by).toBe("quiet");
});
