import { expect, test } from "vitest";
import { testBoundedMemory, testDefects, testSchedules } from "./support/conformance.js";
import { relacs } from "./support/relacs.js";
import {
  applicationSchedule,
  counted,
  LASTING_SPLIT,
  SPLIT_AND_HEAL,
  scenario,
} from "./support/relacs-applications.js";
import { DEFECTS, ENTRY } from "./support/relacs-applications-defects.js";
import { steadyLoad } from "./support/subjects.js";

for (const application of ["activator", "chat", "computation"]) {
  testSchedules(relacs, `with the ${application}`, (seed) => applicationSchedule(application, seed), 3);
}

testDefects(relacs, ENTRY, DEFECTS);

testBoundedMemory(
  relacs,
  "with the chat",
  {
    params: { application: "chat" },
    broadcasts: steadyLoad({ count: 600, everyMs: 20, senders: [0, 1, 2], size: 20 }),
  },
  1000,
);

test("the smallest server of each side takes the role, and each request is served", () => {
  const simulation = relacs.play(scenario("activator", [{ ...LASTING_SPLIT, at: 1400 }]));
  expect(simulation.nodes.map(({ roles }) => roles.at(-1))).toEqual(["active", null, "active", null]);
  expect(counted(simulation, "served")).toBe(40);
});

test("an undisturbed computation runs each job once, and not before the load", () => {
  expect(counted(relacs.play(scenario("computation", [], { broadcasts: [] })), "jobs_run")).toBe(0);
  const simulation = relacs.play(scenario("computation", []));
  expect([counted(simulation, "jobs_run"), counted(simulation, "jobs_duplicated")]).toEqual([120, 0]);
});

test("a merge of two sides costs two updates, and shows the jobs that both have run", () => {
  const undisturbed = relacs.play(scenario("computation", []));
  const simulation = relacs.play(scenario("computation", [SPLIT_AND_HEAL]));
  expect(counted(simulation, "updates") - counted(undisturbed, "updates")).toBe(2);
  expect(counted(simulation, "jobs_duplicated")).toBeGreaterThan(0);
  expect(counted(simulation, "jobs_duplicated")).toBe(counted(simulation, "jobs_run") - 120);
});

test.each([
  ["weak agreement", { params: { agreement: "weak" } }, /Set agreement to strong/],
  ["a node that starts outside", { members: [0, 1] }, /one group of all nodes/],
  ["a leave", { faults: [{ type: "leave", node: 0, at: 200 }] }, /one group of all nodes/],
])("an application refuses %s", (_, changes, message) => {
  const { failures } = relacs.simulation(scenario("chat", [], changes)).runUntil(300);
  expect(`${failures[0]?.error}`).toMatch(message);
});
