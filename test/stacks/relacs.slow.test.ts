import { describe, expect, test } from "vitest";
import { meetCodec } from "../../stacks/kit/membership/messages.js";
import { partitionSchedule } from "../../stacks/kit/simulator/partition-schedule.js";
import {
  type Fault,
  linksBetween,
  type NetworkConditions,
  QUIET_NETWORK,
  type Schedule,
} from "../../stacks/kit/simulator/schedule.js";
import type { Simulation } from "../../stacks/kit/simulator/simulation.js";
import { AdaptiveTimeout } from "../../stacks/relacs/adaptive-timeout.js";
import { siteBeatCodec, siteCodec } from "../../stacks/relacs/messages.js";
import { testBoundedMemory, testDefects, testManifest, testParams, testSchedules } from "./support/conformance.js";
import { relacs, relacsFaults, relacsSchedule } from "./support/relacs.js";
import { RELACS_DEFECTS, scheduleFor } from "./support/relacs-defects.js";
import { probed } from "./support/relacs-probe.js";
import { steadyLoad } from "./support/subjects.js";

const FORMS = ["strong", "weak"] as const;
const ENTRY = `import { Relacs } from "./relacs/relacs.js"; export const create = (env) => new Relacs(env);`;
const cut = (at: number, ...sides: number[][]) => ({ type: "cut" as const, at, links: linksBetween(...sides) });

/** The members of each view that the node installed from `since` on. */
function viewsAt({ history }: Simulation, node: string, since = 200): string[] {
  return history.flatMap((event) =>
    event.type === "install" && event.node === node && event.t >= since ? [event.members.join(" ")] : [],
  );
}

/** Three groups that overlap. */
function withGroups(seed: number): Schedule {
  const schedule = partitionSchedule(seed, { ...relacsFaults, sizes: [4], joinsAndLeaves: false });
  const groups = { g1: [0, 1, 2, 3], g2: [0, 1, 2], g3: [2, 3] };
  const broadcasts = schedule.broadcasts.map((broadcast, at) => ({ ...broadcast, group: `g${(at % 3) + 1}` }));
  return { ...schedule, groups, broadcasts };
}

testManifest(relacs, {
  peer: { ...siteCodec.names, ...meetCodec.names, 241: "receipt" },
  heartbeat: siteBeatCodec.names,
});
testParams(relacs, [{ application: "chat" }, { application: "computation" }]);
for (const form of FORMS) testSchedules(relacs, form, (seed) => relacsSchedule(form, seed), 6);
testSchedules(relacs, "with several groups", withGroups, 2);

testDefects(
  relacs,
  ENTRY,
  Object.fromEntries(
    Object.entries(RELACS_DEFECTS).map(([name, defect]) => [name, { ...defect, schedule: scheduleFor(defect) }]),
  ),
);

test("each claim of relacs catches one of the planted defects", () => {
  expect(new Set(Object.values(RELACS_DEFECTS).map(({ breaks }) => breaks))).toEqual(new Set(relacs.claims));
});

testBoundedMemory(relacs, "with a node that is cut off for good", { faults: [cut(500, [0, 1], [2])] });

describe.each(FORMS)("the paper's scenarios under %s agreement", (agreement) => {
  const atDecision = { node: 0, code: relacs.code("decide"), skip: 0 };
  const play = (nodes: number, faults: Fault[]) => {
    const broadcasts = steadyLoad({ count: 100, everyMs: 10, senders: [0, 1, 2] });
    const simulation = relacs.simulation({ nodes, params: { agreement }, faults, broadcasts }).runUntil(2500);
    expect(relacs.problems(simulation)).toEqual([]);
    return simulation;
  };

  test("a member that is cut off in mid-agreement is listed in a view that it never installs", () => {
    const [r, s, q, p] = [0, 1, 2, 3];
    const simulation = play(4, [
      cut(300, [q], [r, s]),
      { ...cut(300, [q], [p]), forMs: 1200 },
      { ...cut(300, [p], [r, s]), when: atDecision },
    ]);
    for (const node of ["n1", "n2"]) expect(viewsAt(simulation, node)).toEqual(["n1 n2 n4", "n1 n2"]);
    for (const node of ["n3", "n4"]) expect(viewsAt(simulation, node)).toEqual([node, "n3 n4"]);
  });

  test("a member that was dropped is not taken back before the change is over", () => {
    const [q, r, p] = [0, 1, 2];
    const simulation = play(3, [
      cut(300, [p], [q]),
      { ...cut(300, [p], [r]), forMs: 400 },
      { ...cut(300, [q], [r]), when: atDecision },
    ]);
    expect(viewsAt(simulation, "n1")).toEqual(["n1 n2", "n1"]);
    for (const node of ["n2", "n3"]) expect(viewsAt(simulation, node)).toEqual([node, "n2 n3"]);
  });
});

describe("views", () => {
  test("four sides are in one view within two heartbeats of a heal, although their old connections stay stalled", () => {
    const faults = [{ ...cut(300, [0, 1], [2, 3], [4, 5], [6, 7]), forMs: 1010 }];
    const network = { ...QUIET_NETWORK, stallAfterCut: 1 };
    const simulation = relacs.simulation({ nodes: 8, network, faults }).runUntil(1410);
    expect(viewsAt(simulation, "n8")).toEqual(["n7 n8", simulation.names.join(" ")]);
  });

  test("merge in 12 link delays whatever their size, and one more for a side of three under strong agreement", () => {
    const delayMs = 20;
    const network: NetworkConditions = { ...QUIET_NETWORK, delayMs: [delayMs, delayMs], streamSplit: 0 };
    const delaysFor = (agreement: string, others: number[]) => {
      // The heal comes just before a heartbeat, and the coordinator waits 10 ms for further links.
      const faults = [{ ...cut(0, [0, 1], others), forMs: 499 }];
      const { history } = relacs
        .simulation({ nodes: 2 + others.length, params: { agreement }, network, faults })
        .runUntil(900);
      return Math.round((history.findLast(({ type }) => type === "install").t - 510) / delayMs);
    };
    const sides = [2, 3, 6].map((size) => Array.from({ length: size }, (_, at) => 2 + at));
    expect(sides.map((side) => delaysFor("weak", side))).toEqual([12, 12, 12]);
    expect(sides.map((side) => delaysFor("strong", side))).toEqual([12, 13, 13]);
  });

  test.each([
    ["a bridge", cut(300, [0], [2])],
    ["a one-way cut", { ...cut(300), links: [[0, 2]] }],
    ["a cut of streams alone", { ...cut(300, [0], [2]), only: "streams" }],
  ])("come to rest around %s that lasts", (_, fault) => {
    const broadcasts = steadyLoad({ count: 30, everyMs: 200, senders: [0, 1, 2] });
    const simulation = relacs.simulation({ faults: [fault as Fault], broadcasts }).runUntil(10_000);
    expect(simulation.names.flatMap((node) => viewsAt(simulation, node, 4000))).toEqual([]);
    expect(["n1 n2,n1 n2,n3", "n1,n2 n3,n2 n3"]).toContain(
      simulation.names.map((node) => viewsAt(simulation, node).at(-1)).join(),
    );
  });

  test("leave out a node that restarts too quickly to be suspected, before they take its new process", () => {
    const simulation = relacs.simulation({ faults: [{ type: "crash", node: 2, at: 300, forMs: 5 }] }).runUntil(400);
    expect(viewsAt(simulation, "n1")).toEqual(["n1 n2", "n1 n2 n3"]);
  });

  test("cost nothing in groups that are idle", () => {
    const groups = Object.fromEntries(Array.from({ length: 64 }, (_, at) => [`g${at}`, [0, 1, 2]]));
    const simulation = relacs.simulation({ groups }).runUntil(300);
    const frames = relacs.wiretap(simulation);
    expect(relacs.problems(simulation.runUntil(1300))).toEqual([]);
    expect(frames).toEqual([]);
  });
});

describe("the adaptive detector", () => {
  test("splits views far less often than the fixed one where heartbeats are lost", () => {
    const network = { ...QUIET_NETWORK, datagramLoss: 0.5 };
    const [adaptive, fixed] = ["adaptive", "fixed"].map((detector) => {
      const simulation = relacs.simulation({ network, params: { detector, suspectMs: 100 } }).runUntil(10_000);
      return viewsAt(simulation, "n1", 2000).length;
    });
    expect(adaptive).toBeLessThan(fixed / 2);
  });

  test("learns to bear a stall that recurs within its memory, but not a rarer one", () => {
    const viewsUnder = (detector: string, everyMs: number) => {
      const faults = [1, 2, 3, 4, 5].map((nth): Fault => ({ type: "pause", node: 1, at: nth * everyMs, forMs: 320 }));
      const simulation = relacs.simulation({ nodes: 2, params: { detector }, faults }).runUntil(6 * everyMs);
      return viewsAt(simulation, "n1", 3 * everyMs).length;
    };
    expect([viewsUnder("adaptive", 700), viewsUnder("fixed", 700), viewsUnder("adaptive", 2000)]).toEqual([0, 6, 6]);
  });

  test("keeps between its floor and its ceiling, and forgets", () => {
    const timeout = new AdaptiveTimeout(250);
    let now = 0;
    const after = (count: number, gapMs: (at: number) => number) => {
      for (let at = 0; at < count; at++) {
        now += gapMs(at);
        timeout.onHeartbeat(now);
      }
      return timeout.ms;
    };
    expect(after(40, () => 50)).toBe(250);
    expect(after(1, () => 60_000)).toBeLessThan(400);
    expect(after(40, (at) => (at % 2 ? 100 : 300))).toBe(600);
    expect(after(40, () => 60_000)).toBe(2000);
    expect(after(32, () => 50)).toBe(250);
  });
});

describe("a layer above", () => {
  const count = Number(process.env.FAILSILENT_SCHEDULES ?? 2);
  test.each(FORMS)(
    `gets its upcalls in order, and everybody's contribution, in ${count} schedules under %s agreement`,
    (form) => {
      const end = form === "strong" ? "(other )*flush " : "(other )*flush (other )*";
      for (let seed = 1; seed <= count; seed++) {
        const { simulation, probes } = probed(relacsSchedule(form, seed));
        expect(simulation.runUntil(1800).failures).toEqual([]);
        for (const { stays, env } of probes) {
          for (const [at, { view }] of stays.slice(1).entries()) {
            const before = stays[at];
            const order = `^(load )*hello\\(${before.view.id}\\) (load |other )*stop bye ${end}$`;
            expect(`${before.upcalls.join(" ")} `).toMatch(new RegExp(order));
            expect(view.number).toBeGreaterThan(before.view.number);
            expect(view.predecessors).toContainEqual({ id: before.view.id, members: view.survivors });
            expect(view.survivors).toContain(env.self);
            if (view.predecessors.length > 1) expect(view.survivors).toEqual(before.view.members);
            const expected = view.predecessors.flatMap(({ id, members }) =>
              members.map((node) => `${node} left ${id}`),
            );
            expect([...view.contributions.values()].map(String)).toEqual(expected.sort());
          }
        }
      }
    },
    120_000 + count * 3000,
  );

  /** Runs the action as a handler of the first node, in a view of three. */
  function act(action: (probe: ReturnType<typeof probed>["probes"][0]) => void, changes: Partial<Schedule> = {}) {
    const { simulation, probes } = probed(changes);
    simulation.runUntil(200);
    for (const probe of probes) probe.siteUpcalls.length = 0;
    simulation.nodes[0].dispatch(() => action(probes[0]));
    return { simulation: simulation.runUntil(1000), probes };
  }

  test("can force a view change", () => {
    const { probes } = act(({ group }) => group.changeView());
    expect(probes[2].stays.map(({ view }) => view.members.length)).toEqual([1, 3, 3]);
  });

  test("sends to single nodes, and is told when that may have failed", () => {
    const { probes } = act(
      ({ site }) => {
        for (const node of [0, 1, 2]) for (const word of ["one", "two"]) site.send(node, Buffer.from(word));
      },
      { faults: [{ ...cut(200, [0], [2]), forMs: 500 }] },
    );
    expect(probes.map(({ siteUpcalls }) => siteUpcalls)).toEqual([
      ["one from 0", "two from 0", "2 down", "2 up"],
      ["one from 0", "two from 0"],
      ["0 down", "0 up"],
    ]);
  });

  test("hears of congestion", () => {
    const { probes } = act(({ group }) => group.multicast(Buffer.alloc(5000)), { params: { windowBytes: 4000 } });
    expect(probes[0].siteUpcalls).toEqual(["congested", "drained"]);
  });

  test("is told what it did wrong", () => {
    const errorOf = (action: Parameters<typeof act>[0]) => `${act(action).simulation.failures[0]?.error}`;
    expect(errorOf((probe) => probe.start())).toContain('is in the group "probe" already; wait for its onLeft');
    expect(errorOf(({ group }) => group.multicast(Buffer.alloc(2 ** 23)))).toContain("send smaller messages");
    const tooMuch = errorOf((probe) => {
      probe.contribution = () => Buffer.alloc(2 ** 20 + 1);
      probe.group.changeView();
    });
    expect(tooMuch).toBe("Halt: a flush carries 1048576 bytes a member, not 1048577; send less");
  });
});

test("a paused member holds the senders back until it is left out", () => {
  const simulation = relacs.simulation({
    params: { windowBytes: 4000 },
    broadcasts: steadyLoad({ count: 200, everyMs: 1, senders: [0], from: 300 }),
    faults: [{ type: "pause", node: 2, at: 300, forMs: 1000 }],
  });
  expect(simulation.runUntil(520).nodes[0].unreadInput).toBeGreaterThan(170);
  expect(simulation.runUntil(1200).nodes[1].deliveries).toBe(200);
  expect(relacs.problems(simulation.runUntil(1800))).toEqual([]);
});

test.each([
  ["onLeave onJoin", ["", "n3", "n1 n2 n3"]],
  ["onLeave onJoin onLeave", [""]],
  ["onJoin onLeave onLeave", [""]],
])("%s, called before the leave is over, end as the last one says", (orders, views) => {
  const simulation = relacs.simulation({}).runUntil(300);
  const node = simulation.nodes[2];
  node.dispatch(() => {
    for (const order of orders.split(" ")) node.stack[order]();
  });
  expect(viewsAt(simulation.runUntil(1000), "n3")).toEqual(views);
});
