import { expect, test } from "vitest";
import { linksBetween } from "../../stacks/kit/simulator/schedule.js";
import { deliveryCounts, fortika, steadyLoad } from "./support/subjects.js";

const PROTOCOL_TYPES = ["abcast", "propose", "ack", "decide", "estimate", "nack", "abandon", "suspects"];

test("without faults n1 proposes and decides, the others acknowledge, and nothing is relayed", () => {
  const simulation = fortika.simulation({ broadcasts: steadyLoad({ count: 10, everyMs: 20, senders: [2] }) });
  const frames = fortika.wiretap(simulation);
  simulation.run();
  const sent: Record<string, number> = {};
  for (const { from, type } of frames.filter(({ type }) => PROTOCOL_TYPES.includes(type))) {
    sent[`n${from + 1} ${type}`] = (sent[`n${from + 1} ${type}`] ?? 0) + 1;
  }
  expect(sent).toEqual({ "n3 abcast": 20, "n1 propose": 20, "n2 ack": 10, "n3 ack": 10, "n1 decide": 20 });
});

test("the role of coordinator passes from n1 to n2 once, however many instances follow", () => {
  const simulation = fortika.simulation({
    faults: [{ type: "crash", node: 0, at: 100 }],
    broadcasts: steadyLoad({ count: 40, everyMs: 20, senders: [2] }),
  });
  expect(simulation.run().nodes.map(({ roles }) => roles)).toEqual([["coordinator"], ["coordinator"], []]);
});

test("messages that wait together are decided together", () => {
  const simulation = fortika.simulation({ broadcasts: steadyLoad({ count: 300, everyMs: 0, senders: [0, 1, 2] }) });
  const frames = fortika.wiretap(simulation);
  expect(deliveryCounts(simulation.run())).toEqual([300, 300, 300]);
  expect(frames.filter(({ type, to }) => type === "decide" && to === 1).length).toBeLessThan(10);
});

test("once n1 is suspected, an instance no longer waits for a timeout", () => {
  const simulation = fortika.simulation({
    faults: [{ type: "crash", node: 0, at: 100 }],
    broadcasts: steadyLoad({ from: 500, count: 20, everyMs: 50, senders: [2] }),
  });
  for (let count = 1; count <= 20; count++) {
    expect(deliveryCounts(simulation.runUntil(500 + (count - 1) * 50 + 10))).toEqual([0, count, count]);
  }
});

test.each([
  ["n1 is dead", [{ type: "crash" as const, node: 0, at: 100 }]],
  ["a minority is cut off", [{ type: "cut" as const, at: 100, links: linksBetween([0, 1], [2, 3, 4]) }]],
  [
    "no heartbeat gets through",
    [{ type: "cut" as const, at: 100, links: linksBetween([0], [1], [2], [3], [4]), only: "datagrams" as const }],
  ],
])("rounds stand still in an idle group when %s", (_, faults) => {
  const broadcasts = steadyLoad({ count: 20, everyMs: 10, senders: [1, 2] });
  const simulation = fortika.simulation({ nodes: 5, faults, broadcasts }).runUntil(1500);
  const frames = fortika.wiretap(simulation);
  simulation.runUntil(5000);
  expect(frames.filter(({ type }) => PROTOCOL_TYPES.includes(type))).toEqual([]);
});

test("a refusal beside a majority of acks does not cost the round", () => {
  const simulation = fortika.simulation({
    faults: [{ type: "cut", at: 0, links: [[0, 2]], only: "datagrams" }],
    broadcasts: steadyLoad({ from: 500, count: 10, everyMs: 20, senders: [1] }),
  });
  const frames = fortika.wiretap(simulation);
  expect(deliveryCounts(simulation.run())).toEqual([10, 10, 10]);
  expect(frames.filter(({ type }) => type === "nack").length).toBeGreaterThanOrEqual(10);
  expect(frames.filter(({ type, from }) => type === "propose" && from !== 0)).toEqual([]);
});
