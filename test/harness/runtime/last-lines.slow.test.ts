import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../support/files.js";
import { describeOnBothRuntimes, run } from "../../support/runs.js";

describeOnBothRuntimes("a trial that ends while views change", (runtime) => {
  test("has every line that led to one from before readUntil, and breaks no rule", async () => {
    const { all } = await run({
      runtime,
      nodes: 2,
      trials: 2,
      variants: { restless: { stack: join(ROOT, "test/fixtures/restless") } },
      workload: { rate: 100, messages: 1, size: 10, senders: ["n1"] },
      settle: "200ms",
    });
    for (const { outcome, events } of all()) {
      const [{ t, readUntil }] = events("end");
      expect(readUntil).toBeGreaterThan(0);
      expect(readUntil).toBeLessThan(t);
      const sure = events("install").filter((install) => install.t < readUntil);
      const led = Math.max(...sure.map(({ view }) => Number(view.slice(1)))) - 1;
      for (const node of ["n1", "n2"]) expect(events("install", node).length).toBeGreaterThanOrEqual(led);
      expect(outcome).toBe("clean");
    }
  });
});
