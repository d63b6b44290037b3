import { describe, expect, test } from "vitest";
import { datagramCodec } from "../../stacks/jgroup/invocation/endpoint.js";
import type { Schedule } from "../../stacks/kit/simulator/schedule.js";
import type { Simulation } from "../../stacks/kit/simulator/simulation.js";
import {
  largestState,
  testBoundedMemory,
  testDefects,
  testManifest,
  testParams,
  testSchedules,
} from "./support/conformance.js";
import { calling, callsOf, jgroup, jgroupSchedule, losing, scenario, split } from "./support/jgroup.js";
import { DEFECTS, lostResult, retryAcrossMerge, turnover } from "./support/jgroup-defects.js";
import { manifestOf } from "./support/manifest.js";

const { peer, heartbeat } = manifestOf("relacs").ports;
testManifest(jgroup, {
  peer: peer!.messageType.names,
  heartbeat: heartbeat!.messageType.names,
  service: datagramCodec.names,
  registry: datagramCodec.names,
});
testParams(jgroup);
for (const reply of ["first", "vote"]) testSchedules(jgroup, reply, (seed) => jgroupSchedule(seed, reply), 4);
testDefects(
  jgroup,
  'import { Jgroup } from "./jgroup/jgroup.js"; export const create = (env) => new Jgroup(env);',
  DEFECTS,
);

describe("memory", () => {
  const load = [...calling("call", [3, 0], 100, 600, 20), ...calling("group-call", [1], 105, 300, 40)];
  const faults = [split(500, 1500, [0, 1], [2, 3])];
  testBoundedMemory(jgroup, "after a merge", scenario(load, faults, { nodes: 4 }), 1000);

  test("grows if the servers never promise, so that no reply can be forgotten", () => {
    const simulation = jgroup.simulation(scenario(load, [], { nodes: 4, params: { promiseMs: 60_000 } }));
    const earlier = largestState(simulation.runUntil(1000));
    expect(largestState(simulation.runUntil(3000)) - earlier).toBeGreaterThan(2000);
  });
});

function play(schedule: Schedule): Simulation {
  const simulation = jgroup.play(schedule);
  expect(jgroup.problems(simulation)).toEqual([]);
  return simulation;
}

const eventsOf = ({ history }: Simulation, type: string, id: string) =>
  history.filter((event) => event.type === type && event.id === id);
const executorsOf = (simulation: Simulation, id: string) =>
  eventsOf(simulation, "execute", id)
    .map(({ node }) => node)
    .sort();
const answerTo = (simulation: Simulation, id: string) => eventsOf(simulation, "complete", id)[0];
const counter = ({ nodes }: Simulation, name: string, node: number) =>
  nodes[node]!.answers.findLast((line) => line.type === "counter" && line.name === name).value;

describe("an internal call", () => {
  test("returns a reply from each member, and asks again for one that is lost", () => {
    const simulation = play(scenario(calling("group-call", [0], 500), [losing("result", 1, 400, 2)]));
    expect(Object.keys(answerTo(simulation, "n1-1").result).sort()).toEqual(["n1", "n2", "n3"]);
  });

  test("gets a result that never came by itself from the change of view", () => {
    expect(answerTo(play(lostResult), "n1-1").result).toHaveProperty("n2");
  });

  test("fails at a client, and at a server that has left", () => {
    const simulation = play(scenario(calling("group-call", [1, 3], 700, 2), [{ type: "leave", node: 1, at: 500 }]));
    expect(["n2-1", "n4-1"].map((id) => answerTo(simulation, id).outcome)).toEqual(["failed", "failed"]);
  });
});

describe("an external call", () => {
  test("comes from a client that installs no view and sends nothing to the group layer", () => {
    const simulation = jgroup.simulation(scenario(calling("call", [3], 500)));
    const traffic = [jgroup.wiretap(simulation, "peer"), jgroup.wiretap(simulation, "heartbeat")];
    simulation.runUntil(1000);
    expect(executorsOf(simulation, "n4-1")).toEqual(["n1", "n2", "n3"]);
    expect(traffic.flat().filter(({ from }) => from === 3)).toEqual([]);
    expect(simulation.history.filter(({ type, node }) => type === "install" && node === "n4")).toEqual([]);
  });

  test("that is retried after a merge is answered by a server that did not run it", () => {
    const simulation = play(retryAcrossMerge);
    expect(executorsOf(simulation, "n4-2")).toEqual(["n1"]);
    expect(answerTo(simulation, "n4-2").outcome).toBe("ok");
    expect(counter(simulation, "duplicates", 1)).toBeGreaterThan(0);
  });

  test("runs on both sides of a partition that its client bridges", () => {
    const load = [...calling("call", [3], 400), ...calling("call", [3], 1000)];
    const simulation = play(scenario(load, [split(500, 1000, [0], [1, 2]), losing("reply", 0, 900, 1)]));
    const executions = eventsOf(simulation, "execute", "n4-2");
    expect(executions.filter(({ t }) => t < 1500)).toHaveLength(3);
  });

  test("may have run although it ends with the failure marker", () => {
    const faults = [0, 1, 2].map((node) => losing("reply", node, 400, 10));
    const simulation = play(scenario(calling("call", [3], 500), faults, { params: { giveUpMs: 500 } }));
    expect(answerTo(simulation, "n4-1")).toMatchObject({ outcome: "unknown", reason: "no server answered" });
    expect(executorsOf(simulation, "n4-1")).toHaveLength(3);
  });

  test.each([
    ["first", [expect.stringMatching(/^correct-result:/), expect.stringMatching(/^reply-validity:/)]],
    ["vote", []],
  ])("under reply: %s, with a liar as its proxy, breaks what is expected", (reply, expected) => {
    const lie = { type: "misbehave", node: 0, as: "lie", at: 400 } as const;
    const simulation = jgroup.play(scenario(calling("call", [3], 500, 5), [lie], { params: { reply } }));
    expect(simulation.nodes[0]!.answers).toContainEqual({ type: "misbehave", as: "lie" });
    expect(jgroup.problems(simulation).sort()).toEqual(expected);
  });
});

describe("the registry", () => {
  test("is asked once by a stub whose servers answer", () => {
    expect(counter(play(scenario(calling("call", [3], 500, 50))), "lookups", 3)).toBe(1);
  });

  test("leads a stub whose servers have all gone to one that joined later", () => {
    const simulation = play(turnover);
    expect(executorsOf(simulation, "n4-2")).toEqual(["n2"]);
    expect(counter(simulation, "lookups", 3)).toBeGreaterThan(1);
  });

  test.each([
    ["knows no server", [split(0, undefined, [0], [1, 2])], [2]],
    [
      "knows only one that the client cannot reach",
      [split(0, undefined, [0, 1], [2]), split(0, undefined, [1], [3])],
      [1, 2],
    ],
  ])("is asked at another replica if the first %s", (_, faults, members) => {
    const simulation = play(scenario(calling("call", [3], 500), faults, { members, nodes: 4 }));
    expect(executorsOf(simulation, "n4-1")).toEqual(["n3"]);
  });

  test("reconciles by one update from each merging view, and by none after a split", () => {
    const simulation = jgroup.simulation(
      scenario([], [split(500, 1500, [0, 1], [2, 3])], { nodes: 4, servers: [0, 1, 2, 3] }),
    );
    const [before, apart, after] = [490, 1990, 3000].map((time) => {
      simulation.runUntil(time);
      return [0, 1, 2, 3].map((node) => counter(simulation, "updates", node));
    });
    expect(apart).toEqual(before);
    expect(after!.map((updates, node) => updates - before![node]!)).toEqual([1, 0, 1, 0]);
  });
});

test.each([
  ["a client that is told to join", { faults: [{ type: "join", node: 3, at: 10 }] }, /client and cannot join/],
  ["a broadcast", { nodes: 1, servers: [0] }, /takes no broadcasts/],
  ["a huge argument", { calls: callsOf([{ at: 10, node: 3, f: "call", value: "x".repeat(60_000) }]) }, /smaller/],
])("jgroup ends with cause and cure on %s", (what, changes, message) => {
  const simulation = jgroup.simulation(scenario([], [], changes as Partial<Schedule>)).runUntil(20);
  if (what === "a broadcast") simulation.nodes[0]!.broadcast(1);
  expect(`${simulation.failures[0]?.error}`).toMatch(message);
});
