import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "../../support/files.js";
import { run } from "../../support/runs.js";

const cell = (act = "none") => ({ stack: join(ROOT, "test/fixtures/cell"), params: { act } });
const workload = { type: "register", rate: 200, messages: 40, mix: { read: 1, write: 1 }, timeout: "20s" };

describe.concurrent("a driver", () => {
  test("gets its placeholders and files, and shows that unconnected servers are no register", async () => {
    const result = await run({ variants: { a: cell() }, workload });
    const trial = result.trial("a/baseline");
    expect(trial.log("n2")).toContain("peers n1/1+n3/3; n2 of 3, act none, $" + "{HOME}");
    expect(trial.outcome).toBe("general-safety");
    expect(trial.violations.map(({ property }) => property)).toEqual(["linearizability"]);
  });

  test("leaves operations open when its node is frozen, and counts the wait for a client in their latency", async () => {
    const result = await run({
      nodes: 1,
      variants: { a: cell() },
      workload: { ...workload, rate: 100, messages: 120, clients: 2, timeout: "300ms" },
      scenarios: { freeze: [{ type: "pause", node: "n1", at: "100ms", for: "700ms" }] },
    });
    const { outcome, metrics, history } = result.trial("a/freeze");
    expect(outcome).toBe("masked");
    expect(metrics.unknown_operations).toBeGreaterThanOrEqual(2);
    expect(metrics.failed_operations).toBeGreaterThan(0);
    expect(metrics.undelivered).toBe(metrics.unknown_operations + metrics.failed_operations);
    expect(metrics.recovery_ms).toBeGreaterThan(600);
    const longestWait = Math.max(...history.map(({ queuedMs = 0 }) => queuedMs));
    expect(longestWait).toBeGreaterThan(290);
    const load = history.filter(({ type, due }) => type === "invoke" && due !== undefined);
    const latestBeforeQueue = Math.max(...load.map(({ t, due, queuedMs = 0 }) => t - queuedMs - due));
    expect(metrics.lateness_max_ms).toBeCloseTo(latestBeforeQueue, -1);
    const unsent = new Set(history.filter(({ reason }) => reason?.includes("not sent")).map(({ id }) => id));
    let underWay = 0;
    for (const { type, id } of history.filter((event) => event.id && !unsent.has(event.id))) {
      underWay += type === "invoke" ? 1 : -1;
      expect(underWay, id).toBeLessThanOrEqual(2);
    }
  });

  test("finds with its final read what a restart has lost", async () => {
    const result = await run({
      nodes: 1,
      variants: { a: cell() },
      workload,
      scenarios: {
        reboot: [{ type: "crash", node: "n1", after: { delivers: 40 }, restartAfter: "1ms", data: "wiped" }],
      },
    });
    // The manifest tolerates no restart, so the node is still a target.
    expect(result.trial("a/reboot")).toMatchObject({
      outcome: "uniform-safety",
      reason: expect.stringContaining("null"),
    });
  });

  test("that is at fault gives an error, and no verdict on the system", async () => {
    const acts = ["throws", "forgets-outcome", "dies"];
    const variants = Object.fromEntries(acts.map((act) => [act, cell(act)]));
    const { trials } = await run({ nodes: 1, variants, workload, settle: "1s" });
    const reasons = Object.fromEntries(
      trials.map(({ variant, outcome, reason }) => [variant, `${outcome}: ${reason}`]),
    );
    expect(reasons).toEqual({
      throws: "error: The driver threw at every write, so the stall may be its own: no such method",
      "forgets-outcome": expect.stringMatching(/^error: The driver of n1 failed: .* "outcome" is not/),
      dies: expect.stringMatching(/^error: The driver of n1 failed: .*JSON/),
    });
  });

  test("says why a node is not ready", async () => {
    const { trials } = await run({ nodes: 1, variants: { a: cell("never-ready") }, workload, startup: "3s" });
    expect(trials[0].reason).toContain("n1 did not get ready within 3000 ms. A node must pass the probe");
    expect(trials[0].notes).toEqual(["n1 was not ready: the driver's ready() did not return true."]);
  });

  test.each([
    { scenarios: { a: [{ type: "partition", isolate: "n1" }] } },
    { scenarios: { a: [{ type: "delay", by: "1ms" }] } },
    { tap: true },
  ])("is refused link faults locally: %j", async (fields) => {
    await expect(run({ variants: { a: cell() }, workload, ...fields })).rejects.toThrow(
      "the nodes of cell advertise their own addresses, so the local runtime cannot come between them. Use --runtime docker.",
    );
  });
});
