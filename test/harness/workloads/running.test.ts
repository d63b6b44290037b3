import { expect, test } from "vitest";
import { describeOnBothRuntimes, paced, run } from "../../support/runs.js";

const lone = (params, more) => ({ nodes: 1, variants: { a: paced(params) }, ...more });

describeOnBothRuntimes("workloads", (runtime) => {
  test("a warm-up comes before the faults and the figures, and nothing is sent early", async () => {
    const workload = { rate: 200, messages: 20, warmup: "200ms", arrivals: "poisson" };
    const scenarios = { s: [{ type: "pause", node: "n1", for: "10ms" }] };
    const { events, metrics } = (await run(lone({}, { runtime, workload, scenarios }))).trial("a/s");
    const broadcasts = events("broadcast");
    expect(broadcasts.filter(({ due }) => due < 0)).toHaveLength(40);
    expect(broadcasts.filter(({ t, due }) => t < due)).toEqual([]);
    expect(events("fault")[0].t).toBeGreaterThanOrEqual(-10);
    expect(metrics).toMatchObject({ broadcasts: 60, offered_per_s: 200 });
  });

  test("a closed loop has one broadcast under way at each sender", async () => {
    const workload = { type: "round-trip", messages: 21, senders: ["n2", "n3"] };
    const { history, metrics, outcome } = (await run({ runtime, workload })).trial("puppet/baseline");
    for (const [node, trips] of Object.entries({ n2: 11, n3: 10 })) {
      const own = history.filter((event) => event.node === node && event.id?.startsWith(node)).map(({ type }) => type);
      expect(own).toEqual(Array(trips).fill(["broadcast", "deliver"]).flat());
    }
    expect(outcome).toBe("clean");
    expect(metrics).toMatchObject({ broadcasts: 21, offered_per_s: null });
    expect(metrics.round_trip_p50_ms).toBeGreaterThanOrEqual(metrics.latency_p50_ms);
  });

  test("CPU time, peak memory and counters are those of the measured load", async () => {
    const variants = { heavy: paced({ burnMs: 10, megabytes: 150 }), light: paced() };
    const { trial } = await run(lone({}, { runtime, variants, workload: { rate: 100, messages: 30 } }));
    const [heavy, light] = ["heavy", "light"].map((name) => trial(`${name}/baseline`).metrics);
    expect(heavy["cpu_ms.n1"]).toBeGreaterThanOrEqual(300);
    expect(heavy.cpu_ms).toBeLessThan(600);
    expect(light.cpu_ms).toBeLessThan(150);
    expect(heavy.peak_memory_mb - light.peak_memory_mb).toSatisfy((more) => more > 140 && more < 190);
    expect(light["counter.served"]).toBe(30);
  });

  test("the tap counts messages and bytes by type", async () => {
    const { metrics, tapped } = (
      await run({ runtime, tap: true, workload: { messages: 9, size: 100, senders: "n2" } })
    ).trial("puppet/baseline");
    const bytesOf = (kind) => JSON.stringify({ kind, payload: "", id: "n2-1" }).length + 101;
    expect(tapped).toBe(true);
    expect(metrics).toMatchObject({
      messages_per_delivery: expect.closeTo(3),
      "messages_per_delivery.submit": expect.closeTo(1),
      "messages_per_delivery.order": expect.closeTo(2),
      bytes_per_delivery: expect.closeTo(bytesOf("submit") + 2 * bytesOf("order")),
    });
  });

  test("a matrix runs groups of each size", async () => {
    const { all } = await run({ runtime, matrix: { nodes: [2, 4] }, workload: { messages: 4 } });
    const sizes = all().map(({ point, events, outcome }) => [point.nodes, events("ready").length, outcome]);
    expect(sizes.sort()).toEqual([
      [2, 2, "clean"],
      [4, 4, "clean"],
    ]);
  });
});

test("a closed loop ends when a broadcast is not delivered within settle, and that is a hang", async () => {
  const workload = { type: "round-trip", messages: 1000 };
  const { outcome, metrics } = (await run(lone({ holdMs: 60_000 }, { workload, settle: "200ms" }))).trial("a/baseline");
  expect([outcome, metrics.broadcasts]).toEqual(["peer-hang", 1]);
});

test("a search finds a known capacity", async () => {
  // Served at 100 a second, a step of 200 ms at the rate r has its last message done after 2r ms: the bound allows 350.
  const workload = { type: "search", latency: "500ms", percentile: 100, from: 100, step: "200ms", precision: "20%" };
  const { events, metrics } = (await run(lone({ serviceMs: 10 }, { workload }))).trial("a/baseline");
  expect(events("probe").slice(0, 3)).toMatchObject([100, 200, 400].map((rate) => ({ rate, kept: rate < 350 })));
  expect(metrics.max_rate_per_s).toSatisfy((rate) => rate >= 200 && rate <= 350);
  expect(metrics.latency_max_ms).toBeLessThanOrEqual(501);
});

test("a search counts only what was sent, and its steps never overlap", async () => {
  const workload = {
    type: "search",
    latency: "10s",
    from: 100,
    to: 200,
    step: "400ms",
    burst: 20,
    senders: ["n2", "n3"],
  };
  const { events, metrics } = (await run({ workload, scenarios: { s: [{ type: "crash", node: "n3" }] } })).trial(
    "puppet/s",
  );
  const [first, second] = events("probe");
  expect(second.t - first.t).toBeGreaterThanOrEqual(399.99);
  expect(metrics).toMatchObject({ max_rate_per_s: 100, offered_per_s: expect.closeTo(100) });
});

test("a search whose backlog does not drain has no result, and says so", async () => {
  const workload = { type: "search", latency: "10ms", from: 100, step: "50ms" };
  const { trials, summary } = await run(lone({ holdMs: 60_000 }, { workload, settle: "100ms" }));
  expect(trials[0].metrics.max_rate_per_s).toBeNull();
  expect(summary.warnings).toContainEqual(expect.stringContaining("a backlog did not drain"));
});

test("trials whose load was late are flagged, and decide no timing gate either way", async () => {
  const gates = [{ metric: "latency_p50_ms", max: 1 }];
  const { trials, summary, exitCode } = await run(
    lone({ holdMs: 20 }, { trials: 2, lateness: "1us", workload: { messages: 5 }, gates }),
  );
  expect(trials.map(({ hostLate }) => hostLate)).toEqual([true, true]);
  expect([exitCode, summary.reason]).toEqual([3, expect.stringContaining("the host was late in 2 of 2 trials")]);
});

test("trials are added until an interval is narrow, or up to the limit, which is said", async () => {
  const until = (metric) => ({
    trials: 2,
    workload: { messages: 2 },
    until: { metric, within: "0.0001%", maxTrials: 5 },
  });
  const endless = await run(lone({}, until("cpu_ms")));
  expect(endless.trials.map(({ repetition }) => repetition)).toEqual([1, 2, 3, 4, 5]);
  expect(endless.summary).toMatchObject({ plannedTrials: 5, warnings: [expect.stringContaining("still too wide")] });
  expect((await run(lone({}, until("counter.served")))).summary).toMatchObject({ plannedTrials: 2, warnings: [] });
});
