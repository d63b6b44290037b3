import { expect, test } from "vitest";
import { classify } from "../../../harness/checks/classify.js";
import { historyOf } from "../../../harness/history/history.js";
import { series, summaryOf, trial } from "../../support/summaries.js";

const P50 = "latency_p50_ms";
const variants = { a: { stack: "fortika" }, b: { stack: "fortika" } };
const late = (value) => [value, { hostLate: true }];
const steady = [10, 10.1, 9.9, 10];
const times = (factor) => [10.1, 9.9, 10, 10].map((value) => value * factor);

test.each([
  ["passed", "its interval is under the limit", steady, { max: 10.5 }],
  ["failed", "its interval is over the limit", steady, { max: 9.5 }],
  ["failed", "its interval is under the floor", steady, { min: 10.5 }],
  ["inconclusive", "only its mean is under the limit", [5, 15, 8, 12], { max: 10.5 }],
  ["inconclusive", "there is one trial", [1], { max: 10 }],
  ["inconclusive", "a trial has no value", [...steady, null], { max: 20 }],
  ["inconclusive", "a trial stalled", [...steady, [10, { outcome: "unavailable" }]], { max: 20 }],
  ["inconclusive", "a stack that promises no deliveries lost some", [...steady, [10, { stuck: true }]], { max: 20 }],
  ["passed", "the one slow trial was the host's doing", [...steady, late(500)], { max: 10.5 }],
  ["inconclusive", "the host was late in most trials", [10, 10, late(10), late(10), late(10)], { max: 20 }],
  ["inconclusive", "the host was late in all, however slow they were", [late(99), late(99)], { max: 20 }],
])("an absolute gate is %s when %s", async (status, _, values, limits) => {
  const summary = await summaryOf(series("a", P50, values), { gates: [{ metric: P50, ...limits }] });
  expect([summary.gates[0].status, summary.verdict]).toEqual([status, status]);
});

test.each([
  ["passed", "equivalent", P50, steady, times(1.05)],
  ["passed", "better", P50, steady, times(0.5)],
  ["failed", "worse", P50, steady, times(1.25)],
  ["inconclusive", "worse", P50, steady, times(1.1)],
  ["inconclusive", "inconclusive", P50, steady, [5, 15, 7, 13]],
  ["failed", "worse", P50, [5, 10, 20, 40], [6.3, 12.4, 25.1, 50]],
  ["inconclusive", "inconclusive", P50, [late(1), late(1), 10, 10], [10, 10, late(1), late(1)]],
  ["inconclusive", "inconclusive", P50, [[1, { outcome: "peer-hang" }], 1, 1, 1], steady],
  ["passed", "equivalent", "undelivered", [0, 0, 0, 0], [0, 0, 0, 0]],
  ["failed", "worse", "undelivered", [0, 0, 0, 0], [7, 8, 7, 8]],
  ["inconclusive", "inconclusive", "undelivered", [0, 0, 0, 0], [0, 0, 0, 8]],
  ["passed", "better", "undelivered", [7, 8, 7, 8], [0, 0, 0, 0]],
  ["failed", "better", "throughput_per_s", steady, times(1.25)],
])("a gate of +10 %% is %s, and the answer %s, for %s of %j and %j", async (status, answer, metric, ofA, ofB) => {
  const trials = [...series("a", metric, ofA), ...series("b", metric, ofB)];
  const { gates } = await summaryOf(trials, {
    variants,
    trials: 4,
    gates: [{ metric, against: "a", maxIncrease: "10%" }],
  });
  expect(gates[0].checks).toMatchObject([{ status, cell: { variant: "b" }, comparison: { answer } }]);
});

test("a floor on throughput is a maxDecrease", async () => {
  const metric = "throughput_per_s";
  const trials = [...series("a", metric, steady), ...series("b", metric, times(0.8))];
  const gates = ["10%", "30%"].map((maxDecrease) => ({ metric, against: "a", maxDecrease }));
  expect((await summaryOf(trials, { variants, trials: 4, gates })).gates.map(({ status }) => status)).toEqual([
    "failed",
    "passed",
  ]);
});

test("a mean is judged in each cell, so a good one cannot hide a bad one", async () => {
  const trials = [...series("a", P50, [1, 1]), ...series("b", P50, [12, 12])];
  const { gates } = await summaryOf(trials, { variants, trials: 2, gates: [{ metric: P50, max: 10 }] });
  expect(gates[0]).toMatchObject({ status: "failed", value: 12, checks: [{ status: "passed" }, { status: "failed" }] });
});

test.each([
  ["inconclusive", 0, 100, "1%"],
  ["passed", 0, 400, "1%"],
  ["failed", 10, 100, 0.01],
  ["passed", 0, 5, 0],
  ["failed", 1, 400, 0],
  ["inconclusive", 0, 0, "1%"],
])("a gate on the fail-silence rate is %s for %i of %i and the limit %s", async (status, escaped, manifested, max) => {
  const outcomes = Array.from({ length: manifested }, (_, index) => (index < escaped ? "peer-hang" : "signal"));
  const trials = ["masked", ...outcomes].map((outcome) => trial(outcome));
  expect((await summaryOf(trials, { gates: [{ metric: "fail_silence_rate", max }] })).verdict).toBe(status);
});

test("a type of message that no trial sent is missing, and one that only some sent is 0 in the others", async () => {
  const [sent, unsent] = ["messages_per_delivery.nack", "messages_per_delivery.abandon"];
  const metricsWith = (more) => ({ metrics: { messages_per_delivery: 5, ...more } });
  const trials = [trial("masked", metricsWith({ [sent]: 1 })), trial("masked", metricsWith())];
  const { gates, cells } = await summaryOf(trials, { gates: [sent, unsent].map((metric) => ({ metric, max: 100 })) });
  expect([cells[0].metrics[sent], ...gates.map(({ status }) => status)]).toEqual([0.5, "passed", "inconclusive"]);
});

test.each([
  ["peer-hang", "the load was on time", 1, 2900],
  ["peer-hang", "the load was late, but the nodes had long been still", 50, 100],
  ["error", "the load was late and deliveries were still coming", 50, 2900],
  ["error", "the host stood still for much of the wait", 1500, 1600],
])("what is undelivered at the deadline is %s if %s", (outcome, _, lateness, lastDelivery) => {
  const events = [
    { type: "header", version: 1, nodes: ["n1"], claims: ["validity"], loadMs: 1000, settleMs: 2000, latenessMs: 10 },
    ...["a", "b"].map((id) => ({ t: lateness, due: 0, node: "n1", type: "broadcast", id })),
    { t: lastDelivery, node: "n1", type: "deliver", id: "a" },
    { t: 3000, type: "end", by: "deadline" },
  ];
  expect(classify(historyOf(events)).outcome).toBe(outcome);
});
