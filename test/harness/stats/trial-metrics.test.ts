import { expect, test } from "vitest";
import { historyOf } from "../../../harness/history/history.js";
import { measure } from "../../../harness/stats/trial-metrics.js";

const header = { type: "header", version: 1, nodes: ["n1", "n2", "n3"], loadMs: 1000 };
const broadcast = (id, due, t = due) => ({ t, due, node: "n1", type: "broadcast", id });
const deliver = (node, id, t) => ({ t, node, type: "deliver", id });
const everywhere = (id, t) => header.nodes.map((node, i) => deliver(node, id, t + 10 * i));

test("latency runs from the planned time to the first delivery, and to the last correct node's", () => {
  const events = Array.from({ length: 100 }, (_, i) => [
    broadcast(`m${i}`, i, i + 0.5),
    ...everywhere(`m${i}`, 2 * i + 1),
  ]);
  expect(measure(historyOf([header, ...events.flat()]))).toEqual({
    broadcasts: 100,
    undelivered: 0,
    latency_p50_ms: 50,
    latency_p99_ms: 99,
    latency_all_p50_ms: 70,
    latency_all_p99_ms: 119,
    offered_per_s: 100,
    throughput_per_s: 100,
  });
});

test("a crashed node does not count for all-node latency", () => {
  const events = [header, broadcast("a", 0), ...everywhere("a", 5), { t: 99, node: "n3", type: "crash" }];
  expect(measure(historyOf(events)).latency_all_p50_ms).toBe(15);
});

test("repeats and invented ids earn no throughput, and undelivered messages are counted", () => {
  const deliveries = [deliver("n1", "a", 1), deliver("n1", "a", 2), deliver("n1", "x", 5000)];
  expect(measure(historyOf([header, broadcast("a", 0), broadcast("b", 0), ...deliveries]))).toMatchObject({
    broadcasts: 2,
    undelivered: 1,
    latency_p99_ms: 1,
    latency_all_p50_ms: null,
    throughput_per_s: 1,
  });
});

test("a backlog that drains after the load stretches the window", () => {
  const events = [header, broadcast("a", 0), broadcast("b", 500), deliver("n1", "a", 1), deliver("n1", "b", 4000)];
  expect(measure(historyOf(events))).toMatchObject({ offered_per_s: 2, throughput_per_s: 0.5 });
});
