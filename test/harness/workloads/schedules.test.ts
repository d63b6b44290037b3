import { expect, test } from "vitest";
import { segmentsOf } from "../../../harness/workloads/broadcast.js";
import { nextRate } from "../../../harness/workloads/rate-search.js";
import { sharesOf } from "../../../harness/workloads/schedule.js";
import { boundsOf, workloadSchema } from "../../../harness/workloads/workload-table.js";

function offsetsOf(fields, seed = 1) {
  const workload = workloadSchema.parse(fields);
  const shares = sharesOf(segmentsOf(workload), workload, ["n1", "n2", "n3"], seed);
  return Object.fromEntries([...shares].map(([node, { offsets }]) => [node, offsets]));
}

test.each([
  ["totals over the senders", { rate: 100, messages: 5, senders: ["n3", "n1"] }, { n3: [0, 20, 40], n1: [10, 30] }],
  ["a duration", { rate: 100, duration: "30ms", senders: "n1" }, { n1: [0, 10, 20] }],
  ["a warm-up", { rate: 100, messages: 2, warmup: "20ms", senders: "n1" }, { n1: [-20, -10, 0, 10] }],
  ["bursts", { rate: 100, messages: 5, burst: 2, senders: "n1" }, { n1: [0, 0, 20, 20, 40] }],
  ["own rates", { rates: { n1: 25, n2: 75 }, messages: 8 }, { n1: [10, 50], n2: [0, 20, 30, 40, 60, 70] }],
  [
    "steps",
    {
      steps: [
        { rate: 100, for: "20ms" },
        { rate: 0, for: "30ms" },
        { rate: 1000, for: "3ms" },
      ],
      senders: "n1",
    },
    { n1: [0, 10, 50, 51, 52] },
  ],
])("a schedule with %s", (_, fields, expected) => {
  expect(offsetsOf(fields)).toEqual(expected);
});

test("each sender's Poisson arrivals have exponential gaps at its own rate, and follow the seed", () => {
  const fields = { arrivals: "poisson", rates: { n1: 250, n2: 750 }, messages: 40_000 };
  for (const [node, offsets] of Object.entries(offsetsOf(fields))) {
    const gaps = offsets.slice(1).map((time, index) => ((time - offsets[index]) * fields.rates[node]) / 1000);
    expect(offsets).toHaveLength(40 * fields.rates[node]);
    expect(Math.min(...gaps)).toBeGreaterThanOrEqual(0);
    for (const means of [0.1, 0.5, 1, 3]) {
      expect(Math.abs(gaps.filter((gap) => gap > means).length / gaps.length - Math.exp(-means))).toBeLessThan(0.015);
    }
  }
  const few = { ...fields, messages: 8 };
  expect(offsetsOf(few)).toEqual(offsetsOf(few));
  expect(offsetsOf(few)).not.toEqual(offsetsOf(few, 2));
});

test.each([99, 100, 777, 51_200, 99_999, 1e6])(
  "a search closes in on a capacity of %i, within its own bounds",
  (capacity) => {
    const workload = workloadSchema.parse({ type: "search", latency: "1ms" });
    const tried = [];
    let [kept, failed] = [];
    for (let rate = nextRate(workload); rate !== undefined; rate = nextRate(workload, kept, failed)) {
      tried.push(rate);
      if (rate <= capacity) kept = rate;
      else failed = rate;
    }
    if (capacity < workload.from) expect(tried).toEqual([100]);
    else expect(Math.min(capacity, workload.to) / kept).toSatisfy((short) => short >= 1 && short <= 1.05);
    const { longestMs, mostMessages } = boundsOf({ workload, settle: 0 });
    expect(1000 * tried.length).toBeLessThanOrEqual(longestMs);
    expect(tried.reduce((sum, rate) => sum + rate)).toBeLessThanOrEqual(mostMessages);
  },
);
