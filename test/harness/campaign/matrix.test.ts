import { expect, test } from "vitest";
import { loadCampaign } from "../../../harness/campaign/load-campaign.js";
import { planTrials } from "../../../harness/campaign/plan.js";
import { fileWith } from "../../support/files.js";

const HEAD = `trials: 1
variants: { f: { stack: fortika }, s: { stack: sequencer } }
scenarios: { slow: [&slow { type: delay, by: 1ms }], both: [*slow, { type: pause, node: n3, for: 1s }] }
`;
const load = async (text) => (await loadCampaign(fileWith("c.yaml", HEAD + text))).campaign;

test.each([
  ["nodes: [3, 5]", (plan) => plan.nodes.length, [3, 5]],
  ["rate: [10, 20]", (plan) => plan.workload.rate, [10, 20]],
  ["workload.senders: [[n1], [n2, n3]]", (plan) => plan.workload.senders.length, [1, 2]],
  [
    "params.batchBytes: [100, 200]",
    (plan) => `${plan.variant} ${plan.params.batchBytes}`,
    ["f 100", "f 200", "s undefined"],
  ],
  [
    "variants.f.params.hardening: [original]",
    (plan) => `${plan.variant} ${plan.params.hardening}`,
    ["f original", "s undefined"],
  ],
  ["faults.by: [5ms, 1s]", (plan) => plan.faults[0].by, [1000, 5]],
  ['"scenarios.both[0].by": [5ms]', (plan) => `${plan.scenario} ${plan.faults[0].by}`, ["both 5", "slow 1"]],
])("the matrix %s reaches the trials", async (axis, swept, values) => {
  const plans = [...planTrials(await load(`matrix: { ${axis} }`))];
  expect([...new Set(plans.map(swept))].sort()).toEqual(values);
});

test("every combination runs once for each variant and scenario, under an id of its own", async () => {
  const plans = [...planTrials(await load("matrix: { size: [1, 2, 3], rate: [10, 20] }"))];
  const keys = plans.map(({ variant, scenario, workload }) => [variant, scenario, workload.size, workload.rate].join());
  expect(new Set(keys).size).toBe(24);
  expect(plans).toHaveLength(24);
  for (const { point, workload } of plans) expect(point).toEqual({ size: workload.size, rate: workload.rate });
});

const gate = (fields) => `gates: [{ ${fields} }]`;

test.each([
  ["matrix: { rates: [1] }", 'c.yaml:4: matrix.rates: this names nothing that can be swept. Did you mean "rate"?'],
  [
    "matrix:\n  rate:\n    - 5\n    - -1",
    "c.yaml:7: workload.rate: this must be at least 0.001, but it is -1.\nThat is at rate=-1 of the matrix.",
  ],
  ["matrix: { nodes: [3, 2] }", "there is no n3 in a group of 2 nodes"],
  ["matrix: { params.bach: [1] }", 'no variant\'s stack has the parameter "bach"'],
  ["matrix: { faults.jitter: [1ms] }", 'no fault has the field "jitter"'],
  ["matrix: { rate: [1], workload.rate: [2] }", "an earlier key sweeps the same field"],
  ["matrix: { rate: [1, 1] }", "a value is here twice"],
  ["workload: { rate: 5, steps: [{ rate: 1, for: 1s }] }", 'workload.rate: "steps" already settles this'],
  ["workload: { rates: { n4: 1 } }", "workload.rates: there is no n4"],
  ["workload: { rate: 1, duration: 1ms }", "this load has no messages"],
  ["workload: { type: serch }", 'Did you mean "search"?'],
  [gate("metric: latency_p95_ms, max: 1"), 'gates[0].metric: unknown metric "latency_p95_ms". Did you mean'],
  [gate("metric: counter.rounds, max: 1"), 'List it under "counters" in the manifest'],
  [gate("metric: cpu_ms.n4, max: 1"), 'no variant has the node "n4"'],
  [gate("metric: bytes_per_delivery.decid, max: 1"), 'Did you mean "decide"?'],
  [gate("metric: max_rate_per_s, min: 1"), "only a search has this"],
  [gate("metric: cpu_ms, against: f, maxIncrease: 10"), '"10" is not a percentage'],
  [gate("metric: throughput_per_s, min: 90%"), "only a fail-silence rate takes a percentage"],
  [gate("metric: fail_silence_rate, max: 5"), "a rate is 1 at most"],
  [gate("metric: cpu_ms, against: f"), "a comparison needs a margin"],
  [gate("metric: cpu_ms, maxIncrease: 1%"), "there is nothing to compare with"],
  [gate("metric: cpu_ms, variant: f, against: f, maxIncrease: 1%"), "compares a variant with itself"],
  [gate("metric: violations, against: f, maxIncrease: 1%"), "cannot be compared"],
  [
    `matrix: { rate: [1, 2] }\n${gate("metric: cpu_ms, max: 1, matrix: { rate: 3 }")}`,
    'no rate of "3". Choose from: 1, 2.',
  ],
  [
    `workload: { type: search, latency: 1s }\n${gate("metric: max_rate_per_s, against: f, maxDecrease: 3%")}`,
    "cannot tell rates this close apart",
  ],
  ["until: { metric: cpu_ms, within: 5% }", "an interval needs 2 trials to begin with"],
])("%j is refused", async (text, message) => {
  await expect(load(text)).rejects.toThrow(message);
});

test.each([
  ["recovery_ms", "has no faults to recover from"],
  ["bytes_per_delivery", "Add tap: true"],
])("a gate on %s in a baseline could never pass, and is refused", async (metric, message) => {
  await expect(loadCampaign({ variants: { f: { stack: "fortika" } }, gates: [{ metric, max: 1 }] })).rejects.toThrow(
    message,
  );
});
