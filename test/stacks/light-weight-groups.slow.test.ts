import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { checkHistory } from "../../harness/checks/check-history.js";
import { packageFile } from "../../harness/package-files.js";
import type { StackFactory } from "../../stacks/kit/environment.js";
import { type Fault, linksBetween, QUIET_NETWORK, type Schedule } from "../../stacks/kit/simulator/schedule.js";
import type { Simulation } from "../../stacks/kit/simulator/simulation.js";
import { Policy } from "../../stacks/light-weight-groups/policy.js";
import { largestState, testBoundedMemory, testDefects, testParams, testSchedules } from "./support/conformance.js";
import {
  counter,
  crosswise,
  EAGER,
  groupsSchedule,
  lightWeight,
  mappingsOf,
  scheduleOf,
} from "./support/light-weight-groups.js";
import { manifestOf } from "./support/manifest.js";
import { buildWith } from "./support/planted-defect.js";
import { deliveryCounts, Subject, steadyLoad } from "./support/subjects.js";

const ALL = [0, 1, 2, 3];
const ENTRY = `
  import { LightWeightGroups } from "./light-weight-groups/light-weight-groups.js";
  export const create = (env) => new LightWeightGroups(env);`;
const file = (name: string) => `light-weight-groups/${name}.ts`;
const uneven: Schedule = { ...dwindling(), network: { ...QUIET_NETWORK, delayMs: [0.1, 10] } };

function play(schedule: Schedule, create = lightWeight.create): Simulation {
  const simulation = lightWeight.play(schedule, create);
  expect(lightWeight.problems(simulation)).toEqual([]);
  return simulation;
}

function halves(at: number, forMs?: number): Fault {
  return { type: "cut", at, forMs, links: linksBetween([0, 1], [2, 3]) };
}

/** n3 and n4 leave a, which becomes a minority of its carrier, so that n1 moves it. */
function dwindling(...faults: Fault[]): Schedule {
  const leaves = [2, 3].map((node): Fault => ({ type: "leave", at: 250, node, group: "a" }));
  const changes = { groups: { a: ALL, b: ALL }, params: EAGER, faults: [...leaves, ...faults] };
  return scheduleOf(changes, { everyMs: 7, untilMs: 400 });
}

/** While they are cut off, n3 and n4 fuse their two carriers, so the sides disagree on a's. */
function diverging(): Schedule {
  return scheduleOf(
    { groups: { a: ALL, b: [2, 3] }, params: { policyMs: 100 }, faults: [halves(200, 800)] },
    { everyMs: 50 },
  );
}

test("the manifest has the ports of relacs", () => {
  expect(manifestOf("light-weight-groups").ports).toEqual(manifestOf("relacs").ports);
});
testParams(lightWeight);
for (const mapping of ["dynamic", "static", "unshared"]) {
  testSchedules(lightWeight, mapping, (seed) => groupsSchedule(seed, mapping), 3);
}

test("random schedules switch, reconcile and merge groups, and the mapping then comes to rest", () => {
  const simulations = Array.from({ length: 10 }, (_, at) => play(groupsSchedule(at + 1, "dynamic")));
  for (const name of ["switches", "reconciliations", "merges", "filtered"]) {
    expect(
      simulations.reduce((sum, simulation) => sum + counter(simulation, name), 0),
      name,
    ).toBeGreaterThan(2);
  }
  for (const simulation of simulations) {
    const { now } = simulation.network.clock;
    const events = simulation.runUntil(now + 1500).history.length;
    expect(simulation.runUntil(now + 2500).history).toHaveLength(events);
  }
});

/** n2 leaves a and joins it again, and each time a moves to a new carrier. */
const restless = {
  groups: { a: [0, 1], b: [0, 1, 2] },
  params: EAGER,
  faults: Array.from({ length: 24 }, (_, turn) => ({
    type: turn % 2 === 0 ? "leave" : "join",
    at: 300 + turn * 480,
    node: 1,
    group: "a",
  })),
};

testBoundedMemory(lightWeight, "while a member comes and goes, and its group moves each time", {
  ...restless,
  broadcasts: steadyLoad({ count: 1200, everyMs: 10, senders: [0], size: 20 }).map((each) => ({ ...each, group: "a" })),
});

test("nothing is kept of an abandoned carrier", async () => {
  const growth = (create: StackFactory) => {
    const afterTurns = (turns: number) => {
      const changes = { ...restless, faults: restless.faults.slice(0, turns) };
      return largestState(new Subject(lightWeight.name, create).simulation(changes).runUntil(turns * 480 + 1000));
    };
    return afterTurns(24) - afterTurns(14);
  };
  const kept = { file: file("carriers"), replace: "this.byId.delete(id)", by: "{}" };
  expect(growth((await buildWith(kept, ENTRY)).create)).toBeGreaterThan(600);
  expect(growth(lightWeight.create)).toBeLessThan(300);
});

describe("the mappings", () => {
  const groups = { a: [0, 1], b: [0, 1], c: [2, 3], d: [2, 3] };

  test.each([
    ["unshared", [1, 2, 3, 4], false],
    ["static", [1, 1, 1, 1], true],
    ["dynamic", [101, 101, 103, 103], false],
  ])("%s puts two pairs of groups on the carriers %j", (mapping, carriers, filters) => {
    const simulation = play(scheduleOf({ groups, params: { mapping } }, { everyMs: 100 }));
    const found = Object.entries(groups).map(([group, [node]]) => mappingsOf(simulation, `n${node + 1}`, group));
    expect(found).toEqual(carriers.map((carrier, at) => [`${at < 2 ? "n1 n2" : "n3 n4"} on ${carrier}`]));
    expect(counter(simulation, "filtered") > 0).toBe(filters);
  });

  test("a crash costs a heavy view for each carrier, and no view in a group that lost nobody", () => {
    const cost = (mapping: string) => {
      const faults: Fault[] = [{ type: "crash", at: 500, node: 1 }];
      const simulation = lightWeight.simulation(scheduleOf({ groups, params: { mapping }, faults }, { untilMs: 0 }));
      const before = counter(simulation.runUntil(499), "heavy_views");
      expect(mappingsOf(simulation.runUntil(1500), "n3", "c")).toHaveLength(1);
      return counter(simulation, "heavy_views") - before;
    };
    expect(["unshared", "static", "dynamic"].map(cost)).toEqual([2, 1, 1]);
  });

  test("with the study's detector, a node's earlier stalls do not put off its exclusion", () => {
    const stalls = [100, 350, 600, 850].map((at): Fault => ({ type: "pause", at, node: 1, forMs: 190 }));
    const faults: Fault[] = [...stalls, { type: "crash", at: 1200, node: 1 }];
    const lastView = (params: Record<string, unknown>) => {
      const simulation = lightWeight.simulation(scheduleOf({ groups, params, faults }, { untilMs: 0 }));
      return mappingsOf(simulation.runUntil(1480), "n1", "a").at(-1);
    };
    const { variants } = parse(readFileSync(packageFile("campaigns", "group-mappings.yaml"), "utf8"));
    const detectors = new Set(Object.values(variants).map(({ params }) => params.detector));
    expect([...detectors].map((detector) => lastView({ detector }))).toEqual(["n1 on 101"]);
    expect(lastView({ detector: "adaptive" })).toBe("n1 n2 on 101");
  });

  test("stalls amid the first merges cost each unshared group the same few heavy views, however many there are", () => {
    const faults = [65, 520].map((at, node): Fault => ({ type: "pause", at, node, forMs: 400 }));
    const costs = [1, 12].map((count) => {
      const many = Object.fromEntries(Array.from({ length: count }, (_, at) => [`g${at}`, ALL]));
      const schedule = scheduleOf({ groups: many, params: { mapping: "unshared" }, faults }, { untilMs: 0 });
      const simulation = lightWeight.simulation(schedule).runUntil(1500);
      expect(lightWeight.problems(simulation)).toEqual([]);
      return counter(simulation, "heavy_views") / count;
    });
    expect(costs[1]).toBe(costs[0]);
  });

  test("a join and a leave need no heavy view", () => {
    const faults: Fault[] = [
      { type: "join", at: 300, node: 2, group: "a" },
      { type: "leave", at: 400, node: 0, group: "a" },
    ];
    const simulation = lightWeight.simulation(scheduleOf({ groups, params: { mapping: "static" }, faults }));
    const before = counter(simulation.runUntil(299), "heavy_views");
    expect(mappingsOf(simulation.runUntil(600), "n2", "a")).toEqual(["n1 n2 on 1", "n1 n2 n3 on 1", "n2 n3 on 1"]);
    expect(counter(simulation, "heavy_views")).toBe(before);
  });

  test("a workload without groups has one, and a flood in mid-flush is held back and then delivered", () => {
    const broadcasts = steadyLoad({ count: 100, everyMs: 0.1, senders: [0], from: 201.5, size: 1000 });
    const faults: Fault[] = [{ type: "leave", at: 199, node: 2 }];
    const simulation = play(scheduleOf({ nodes: 3, broadcasts, faults, params: { windowBytes: 4000 } }));
    expect(deliveryCounts(simulation)).toEqual([100, 100, 0]);
  });

  test("an order for a group that was not declared ends the node", () => {
    const simulation = lightWeight.simulation({ groups, nodes: 4 }).runUntil(1);
    simulation.nodes[0].order("join", "e");
    expect(`${simulation.runUntil(2).failures[0].error}`).toBe("Halt: there is no group e; name one of a, b, c, d");
  });
});

describe("the policy", () => {
  const upTo = (end: number, start = 0) => Array.from({ length: end - start }, (_, at) => start + at);

  test.each([
    ["stays above a quarter of its carrier", upTo(3), upTo(8), upTo(2), 1],
    ["moves at a quarter, to a carrier that it fills to three quarters", upTo(3), upTo(12), upTo(4), 2],
    ["gets a new carrier if none is close", upTo(2), upTo(8), upTo(3), "new"],
    ["shares when k² > 2·n1·n2", upTo(4), upTo(4), upTo(6, 1), 2],
    ["does not share when k² = 2·n1·n2", upTo(3), upTo(3), upTo(5, 1), 1],
    ["does not share with a carrier that is a minority of its own", upTo(8), upTo(8), upTo(2), 1],
    ["does not share to become a minority", upTo(2), upTo(4), upTo(8), 1],
  ])("a group %s", (_, members, present, other, choice) => {
    const known = [present, other].map((nodes, at) => ({ id: at + 1, members: nodes }));
    expect(new Policy(4, 4).choose(members, known[0], known, 0)).toBe(choice);
  });

  test("a group that has become a minority moves as a whole, and its old carrier's others then filter nothing", () => {
    const simulation = play(dwindling());
    expect(mappingsOf(simulation, "n2", "a")).toEqual(["n1 n2 n3 n4 on 101", "n1 n2 on 101", "n1 n2 on 201"]);
    expect(mappingsOf(simulation, "n2", "b")).toEqual(["n1 n2 n3 n4 on 101"]);
    const filtered = counter(simulation, "filtered");
    simulation.nodes[0].broadcast(1, undefined, undefined, "a");
    expect(counter(simulation.runUntil(5000), "filtered")).toBe(filtered);
  });

  test("groups that the paper's rules would move for ever come to rest", async () => {
    const groups = { a: [0, 1, 4], b: [0, 1, 2], c: [0, 1, 2, 3, 5], d: [2, 3] };
    const schedule = scheduleOf({ nodes: 6, groups, params: { ...EAGER, shrinkMs: 200 } }, { untilMs: 0 });
    const lateSwitches = (create: StackFactory) => {
      const simulation = new Subject(lightWeight.name, create).simulation(schedule);
      const before = counter(simulation.runUntil(2000), "switches");
      return counter(simulation.runUntil(3000), "switches") - before;
    };
    const unlimited = { file: file("policy"), replace: "moves >= MOVES_THAT_END_SHARING", by: "false" };
    expect(lateSwitches((await buildWith(unlimited, ENTRY)).create)).toBeGreaterThan(5);
    expect(lateSwitches(lightWeight.create)).toBe(0);
  });

  test("a node leaves a carrier that it no longer uses, and then gets none of its traffic", () => {
    const faults: Fault[] = [{ type: "leave", at: 200, node: 3, group: "a" }];
    const schedule = scheduleOf({ groups: { a: ALL }, params: EAGER, faults }, { everyMs: 50 });
    const simulation = lightWeight.simulation(schedule);
    const frames = lightWeight.wiretap(simulation);
    const last = () => frames.findLast(({ to, type }) => to === 3 && type === "data")!.t;
    expect(lightWeight.problems(simulation.runUntil(1600))).toEqual([]);
    expect(last()).toBeGreaterThan(400);
    expect(last()).toBeLessThan(700);
  });
});

describe("reconciliation", () => {
  test("the paper's groups, mapped crosswise in two partitions, both end on the larger carrier", () => {
    const schedule = scheduleOf({ groups: { a: ALL, b: ALL }, faults: [halves(0, 1000)] }, { everyMs: 50 });
    const simulation = play(schedule, crosswise);
    const ends = (node: string, group: string) => [0, -1].map((at) => mappingsOf(simulation, node, group).at(at));
    expect(ends("n1", "a")).toEqual(["n1 n2 on 1", "n1 n2 n3 n4 on 2"]);
    expect(ends("n1", "b")).toEqual(["n1 n2 on 2", "n1 n2 n3 n4 on 2"]);
    expect(ends("n3", "a")).toEqual(["n3 n4 on 2", "n1 n2 n3 n4 on 2"]);
    expect(ends("n3", "b")).toEqual(["n3 n4 on 1", "n1 n2 n3 n4 on 2"]);
    expect(counter(simulation, "switches")).toBe(2);
  });

  test("one flush merges all the groups on a carrier, idle ones too, and leaves those on another alone", () => {
    const many = Array.from({ length: 20 }, (_, at) => [`g${at}`, ALL]);
    const groups = { ...Object.fromEntries(many), apart: [2, 3] };
    const changes = { groups, params: { policyMs: 60_000 }, faults: [halves(200, 800)] };
    const simulation = lightWeight.simulation(scheduleOf(changes, { untilMs: 0 }));
    const before = counter(simulation.runUntil(999), "flushes");
    expect(lightWeight.problems(simulation.runUntil(2000))).toEqual([]);
    expect([counter(simulation, "flushes") - before, counter(simulation, "merges")]).toEqual([1, 20]);
    expect(mappingsOf(simulation, "n3", "apart")).toEqual(["n3 n4 on 103"]);
  });

  test("sides whose policies have parted agree again", () => {
    const simulation = play(diverging());
    expect(mappingsOf(simulation, "n3", "a")).toContain("n3 n4 on 103");
    expect(mappingsOf(simulation, "n1", "a").at(-1)).toBe("n1 n2 n3 n4 on 103");
    expect(counter(simulation, "reconciliations")).toBe(1);
  });
});

test("a group survives its coordinator's crash at each step of a switch", () => {
  const undisturbed = lightWeight.simulation(dwindling());
  const times = Array.from({ length: 200 }, (_, step) => 250 + step);
  const steps = times.filter((at) => undisturbed.runUntil(at + 1).nodes[0].roles.length > 0).slice(0, 8);
  const ends = steps.map((at) => mappingsOf(play(dwindling({ type: "crash", at, node: 0 })), "n2", "a").slice(2)[0]);
  // The survivor has not left the old carrier, has waited in vain on the new one, or has finished the switch.
  expect(new Set(ends)).toEqual(new Set(["n2 on 101", "n2 on 201", "n1 n2 on 201"]));
});

test("a cut in the flush of a switch breaks the merging and partitioning rules, and no claim", () => {
  const schedule = dwindling({ type: "cut", at: 332, forMs: 150, links: [[0, 1]] });
  const { history } = play({ ...schedule, params: { ...schedule.params, heartbeatMs: 25, suspectMs: 50 } });
  const properties = ["merging-rule", "partitioning-rule"];
  const { violations } = checkHistory(history, { properties });
  expect(new Set(violations.map(({ property }) => property))).toEqual(new Set(properties));
});

const crashing = scheduleOf(
  { groups: { a: ALL }, faults: [{ type: "crash", at: 200, node: 0 }] },
  { everyMs: 50, untilMs: 300 },
);

testDefects(lightWeight, ENTRY, {
  "sending during a flush": {
    file: file("light-group"),
    replace: "this.arrival || this.isStopped",
    by: "this.arrival",
    breaks: "validity",
    schedule: uneven,
  },
  "no holding of what a quicker member sends in the next view": {
    file: file("carrier"),
    replace: "flush?.hasStopped(from, data.group)",
    by: "false",
    breaks: "same-view-delivery",
    schedule: uneven,
  },
  "view ids that are the same on every carrier": {
    file: file("carrier"),
    replace: "onFlushed(verdict, viewId, view)",
    by: "onFlushed(verdict, String(this.round), view)",
    breaks: "one-carrier",
    schedule: dwindling(),
  },
  "no reconciliation": {
    file: file("switchboard"),
    replace: "target > carrier",
    by: "false",
    breaks: "mapping-convergence",
    schedule: diverging(),
  },
  "a name service that keeps the entries of the dead": {
    file: file("name-service"),
    replace: "!this.context.site.reaches(coordinator)",
    by: "false",
    breaks: "name-convergence",
    schedule: crashing,
  },
});

test("a view with a member who is not in its carrier is caught", () => {
  const simulation = play(crashing);
  simulation.history.findLast((event) => event.node === "n4" && event.kind === "mapped").data.carried = ["n2", "n4"];
  expect(lightWeight.violations(simulation)).toContainEqual(
    expect.stringMatching(/^one-carrier: n4 installed the view \S+ of a with n3, who was not in the carrier 101\.$/),
  );
});
