import { describe, expect, test } from "vitest";
import { tupleLosses } from "../../harness/checks/services/tuple-space/losses.js";
import { historyOf } from "../../harness/history/history.js";
import { codec } from "../../stacks/consul/messages.js";
import { type Fault, linksBetween, type Schedule } from "../../stacks/kit/simulator/schedule.js";
import { Simulation } from "../../stacks/kit/simulator/simulation.js";
import { largestState, testDefects, testManifest, testParams, testSchedules } from "./support/conformance.js";
import { linda, lindaSchedule, scheduleOf, steadyCalls } from "./support/ft-linda.js";
import { lindaDefects } from "./support/ft-linda-defects.js";
import { buildWith } from "./support/planted-defect.js";

const ENTRY = 'import { FtLinda } from "./ft-linda/ft-linda.js"; export const create = (env) => new FtLinda(env);';

testManifest(linda, { peer: codec.names });
testParams(linda);
testSchedules(linda, "with atomic statements", (seed) => lindaSchedule(seed, "ft-linda"), 6);
for (const form of ["plain", "plain-recovering"])
  testSchedules(linda, form, (seed) => lindaSchedule(seed + 3, form), 2);
testDefects(linda, ENTRY, lindaDefects);

function lossesIn({ history }: Simulation) {
  const [header, ...events] = history;
  return tupleLosses(historyOf([{ ...header, claims: linda.claims }, ...events]));
}

function completions({ history }: Simulation) {
  return history.filter(({ type }) => type === "complete");
}

describe("a host that dies before each of its multicasts in turn", () => {
  /** The outcomes that occur. n1 has the one call, and is the first to wait for a task. */
  function losses(form: string, mix: object, steps: number, [lost, doubled]: string[]): string[] {
    const outcomes = Array.from({ length: steps }, (_, skip) => {
      const calls = steadyCalls({ mix, depth: 0 }, 1, 0, [0]);
      const when = { node: 0, port: "peer", code: linda.code("data"), skip: skip + 1 };
      const simulation = linda.simulation(
        scheduleOf({
          nodes: 2,
          params: { form, workers: 1 },
          // The second call only puts off the final reads until the survivor has done all that it will.
          calls: {
            ...calls,
            load: [
              { ...calls.load[0]!, at: 100 },
              { ...calls.final[0]!, at: 900, node: 1 },
            ],
          },
          faults: [{ type: "crash", at: 99, node: 0, when }],
        }),
      );
      const counts = lossesIn(simulation.run());
      return counts[lost] ? "lost" : counts[doubled] ? "doubled" : "kept";
    });
    return [...new Set(outcomes)].sort();
  }

  test.each([
    ["ft-linda", ["kept"]],
    ["plain", ["kept", "lost"]],
    ["plain-recovering", ["doubled", "kept", "lost"]],
  ])("leaves the task and the counter of %s %j", (form, expected) => {
    expect(losses(form, { submit: 1 }, 4, ["tasks_lost", "tasks_doubled"])).toEqual(expected);
    expect(losses(form, { increment: 1 }, 4, ["counters_lost", "counters_doubled"])).toEqual(expected);
  });
});

test.each([
  ["ft-linda", 1],
  ["plain", 8],
])("in the form %s, eight deposits take %i multicasts", (form, multicasts) => {
  const calls = steadyCalls({ mix: { batch: 1 }, deposits: 8 }, 1, 0);
  const load = [{ ...calls.load[0]!, at: 200 }];
  const simulation = linda.simulation(scheduleOf({ nodes: 2, params: { form }, calls: { ...calls, load } }));
  const datagrams = linda.wiretap(simulation.runUntil(199));
  expect(completions(simulation.runUntil(900))).toMatchObject([{ outcome: "ok" }]);
  expect(datagrams.filter(({ type }) => type === "data")).toHaveLength(multicasts);
});

describe("beyond the fail-stop model", () => {
  const under = (fault: Fault): Schedule => scheduleOf({ calls: steadyCalls({}, 60, 20), faults: [fault] });

  test("a host that was paused until it was declared failed stops, and no claim breaks", () => {
    expect(linda.problems(linda.play(under({ type: "pause", at: 200, node: 0, forMs: 600 })))).toEqual([
      "n1: Halt: the other hosts have declared this one failed; raise suspectMs if it was only slow",
    ]);
  });

  test("a long partition leaves two tuple spaces", () => {
    const split = under({ type: "cut", at: 200, links: linksBetween([0], [1, 2]), forMs: 600 });
    const broken = linda.violations(linda.simulation(split).run()).map((violation) => violation.split(":")[0]);
    expect(broken).toEqual(expect.arrayContaining(["failure-accuracy", "replica-agreement", "equal-states"]));
  });
});

test("a client's bad call fails, and the hosts go on", () => {
  const bad = [
    { f: "out", value: [7] },
    { f: "out", value: ["large", "x".repeat(70_000)] },
    { f: "statement", value: [{ body: [{ op: "eval" }] }] },
    { f: "submit" },
    { f: "list" },
    { f: "write", key: 0, value: 1 },
  ];
  const load = [...bad, { f: "increment" }].map((call) => ({ at: 10, node: 0, ...call }));
  const calls = { service: "tuple-space", load, final: [], timeoutMs: 500 };
  const simulation = linda.simulation(scheduleOf({ calls })).run();
  expect(completions(simulation).map(({ outcome }) => outcome)).toEqual([...bad.map(() => "failed"), "ok"]);
  expect(simulation.failures).toEqual([]);
});

test("a host holds a bounded state under long load, also after a crash, and a planted leak shows", async () => {
  const calls = steadyCalls({ mix: { increment: 2, out: 1, inp: 3, rdp: 1 }, keys: 1 }, 1500, 4);
  const schedule = scheduleOf({ calls, faults: [{ type: "crash", at: 300, node: 2 }] });
  const growthOf = (simulation: Simulation): number => {
    const peak = (from: number): number =>
      Math.max(...Array.from({ length: 20 }, (_, step) => largestState(simulation.runUntil(from + step * 97))));
    const earlier = peak(2000);
    return peak(4000) - earlier;
  };
  const leaky = await buildWith({ file: "ft-linda/runtime.ts", replace: "this.callers.delete(id);", by: "" }, ENTRY);
  expect(growthOf(linda.simulation(schedule))).toBeLessThan(1000);
  expect(growthOf(new Simulation(leaky.create, schedule))).toBeGreaterThan(1000);
});
