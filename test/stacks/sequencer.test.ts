import { expect, test } from "vitest";
import { randomSchedule } from "../../stacks/kit/simulator/random-schedule.js";
import { simulate } from "../../stacks/kit/simulator/simulation.js";
import { deliveryCounts, sequencer, sequencerFaults, steadyLoad } from "./support/subjects.js";

const broadcasts = steadyLoad({ count: 20, everyMs: 20, senders: [1, 2] });

test("keeps its claims in 1,000 schedules of healed cuts, pauses and broken connections", () => {
  for (let seed = 1; seed <= 1000; seed++) {
    const simulation = simulate(sequencer.create, randomSchedule(seed, sequencerFaults));
    expect(sequencer.problems(simulation), `seed ${seed}`).toEqual([]);
  }
});

test("n1 alone reports a role", () => {
  const { nodes } = sequencer.simulation({ broadcasts }).run();
  expect(nodes.map(({ roles }) => roles)).toEqual([["sequencer"], [], []]);
});

test("stalls without n1", () => {
  const simulation = sequencer.simulation({ broadcasts, faults: [{ type: "crash", node: 0, at: 100 }] }).run();
  expect(deliveryCounts(simulation)).toEqual([5, 5, 5]);
  expect(sequencer.violations(simulation)).toEqual([expect.stringMatching(/^validity/)]);
});

test("delivers a damaged payload without noticing", () => {
  const simulation = sequencer.simulation({
    broadcasts,
    faults: [{ type: "corrupt", at: 100, node: 0, code: sequencer.code("order"), bit: 8 * 100 }],
  });
  expect(sequencer.violations(simulation.run())).toEqual([expect.stringMatching(/^integrity/)]);
});
