import { expect, test } from "vitest";
import { footprint } from "../../stacks/kit/footprint.js";
import { linksBetween } from "../../stacks/kit/simulator/schedule.js";
import { deliveryCounts, fortika, sequencer, steadyLoad } from "./support/subjects.js";

test.each([fortika, sequencer])("$name stops reading at a full window, and reads on as it delivers", (subject) => {
  const simulation = subject.simulation({
    params: { windowBytes: 10 * footprint(Buffer.alloc(1000)) },
    broadcasts: steadyLoad({ from: 200, count: 100, everyMs: 1, senders: [2], size: 1000 }),
    faults: [{ type: "cut", at: 100, forMs: 1000, links: linksBetween([0, 1], [2]) }],
  });
  expect(simulation.runUntil(1000).nodes[2]!.unreadInput).toBe(90);
  expect(deliveryCounts(simulation.run())).toEqual([100, 100, 100]);
  expect(subject.problems(simulation)).toEqual([]);
});
