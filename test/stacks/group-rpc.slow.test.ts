import { describe, expect, test } from "vitest";
import { manifestUnder } from "../../harness/campaign/promises.js";
import { checkHistory } from "../../harness/checks/check-history.js";
import { messageCodec } from "../../stacks/group-rpc/messages.js";
import { Corruptible } from "../../stacks/group-rpc/misbehaviour/corruptible.js";
import { countersigned, isSound, newChain } from "../../stacks/group-rpc/ordering/proposals.js";
import { ed25519 } from "../../stacks/group-rpc/signatures.js";
import { linksBetween } from "../../stacks/kit/simulator/schedule.js";
import { Simulation } from "../../stacks/kit/simulator/simulation.js";
import { largestState, testDefects, testManifest, testParams, testSchedules } from "./support/conformance.js";
import {
  executedBy,
  groupRpc,
  MODELS,
  randomRpcSchedule,
  scenario,
  serversAt,
  steadyCalls,
} from "./support/group-rpc.js";
import { DEFECTS, deafToOne, ENTRY, halfOrdered, lapsing, misbehaving } from "./support/group-rpc-defects.js";
import { betrayedBy, bloating, colluding, repeating } from "./support/group-rpc-traitors.js";
import { manifestOf } from "./support/manifest.js";
import { buildWith } from "./support/planted-defect.js";

testManifest(groupRpc, { peer: messageCodec.names });
testParams(groupRpc, [{ faulty: 0 }]);
// Six schedules in a row have the six orderings.
for (const failures of MODELS) testSchedules(groupRpc, failures, (seed) => randomRpcSchedule(failures, seed), 6);
testDefects(groupRpc, ENTRY, DEFECTS);

const broken = (simulation) => groupRpc.violations(simulation).map((violation) => violation.split(":")[0]);
const detections = ({ history }) => history.flatMap((event) => (event.type === "detected" ? [event.reason] : []));

test.each([
  ["crash", 1, 2],
  ["value", 2, 3],
])("the model %s refuses %i servers", (failures, nodes, needed) => {
  const [failure] = groupRpc.simulation({ nodes, params: { failures } }).runUntil(1).failures;
  expect(`${failure.error}`).toContain(`needs ${needed} servers for 1 faulty, and there are ${nodes}`);
});

test("only a client that takes the first reply may get one that the survivors contradict", () => {
  const lapses = [{ from: [0], to: [1, 2], type: "order", at: 100 }];
  const claimsOf = (failures) => manifestUnder(manifestOf("group-rpc"), { ...params, failures }).claims;
  const params = { ...halfOrdered.params, replies: "first" };
  const { history } = groupRpc.play({ ...halfOrdered, lapses, params });
  expect(checkHistory(history, { properties: ["reply-agreement"] }).violations).toHaveLength(1);
  expect(MODELS.filter((model) => claimsOf(model).includes("reply-agreement"))).toEqual(["value", "byzantine"]);
});

test("the next server takes over from a dead coordinator", () => {
  const simulation = groupRpc.play(halfOrdered);
  expect(simulation.nodes.map(({ roles }) => roles)).toEqual([["coordinator"], ["coordinator"], [], [], []]);
  expect(executedBy(simulation, "n2")).toEqual(executedBy(simulation, "n3"));
});

test("a coordinator with one accuser stays, and its order is relayed", () => {
  const simulation = groupRpc.play(deafToOne);
  expect(serversAt(simulation, "n2")).toEqual(["n1", "n2", "n3"]);
  expect(executedBy(simulation, "n2")).toEqual(executedBy(simulation, "n1"));
});

test("a peer that does not answer gets fewer and fewer copies", () => {
  const changes = { calls: steadyCalls(50, 0, [3]), faults: [{ type: "pause", at: 5, node: 0, forMs: 2000 }] };
  const simulation = groupRpc.simulation(scenario({ failures: "none", ordering: "none" }, changes));
  const frames = groupRpc.wiretap(simulation);
  simulation.runUntil(1000);
  // In 40 ticks each goes out five times, and the oldest at nearly every one.
  expect(frames.filter(({ type, to }) => type === "request" && to === 0).length).toBeLessThan(50 * 5 + 40);
});

test("a client with no server left says that it does not know", () => {
  const faults = [0, 1, 2].map((node) => ({ type: "crash", at: 50, node }) as const);
  const { history } = groupRpc.play(scenario({ faulty: 2 }, { faults, settleMs: 600 }));
  expect(history.findLast(({ type }) => type === "complete")).toMatchObject({ reason: "no server is left" });
});

describe("under a failure of the next class", () => {
  const mute = lapsing(0, { from: [0], to: [1] });
  const deaf = lapsing(0, { from: [1, 2, 3, 4], to: [0] });
  const liar = { faults: [{ type: "misbehave", at: 50, node: 2, as: "lie" }] };
  const forger = { faults: [{ type: "misbehave", at: 50, node: 0, as: "forge" }] };
  test.each([
    ["none", "validity", "crash", { faults: [{ type: "crash", at: 50, node: 0 }] }],
    ["crash", "membership-agreement", "send-omission", mute],
    ["send-omission", "no-false-eviction", "receive-omission", { ...deaf, lapses: [{ at: 100, from: [1], to: [0] }] }],
    ["receive-omission", "correct-result", "value", liar],
    ["value", "correct-result", "byzantine", forger],
  ])("%s breaks %s, and %s holds", (milder, property, fitting, changes) => {
    const play = (failures) => groupRpc.play(scenario({ failures, roundMs: 100 }, { ...changes, settleMs: 1200 }));
    expect(broken(play(milder))).toContain(property);
    expect(groupRpc.problems(play(fitting))).toEqual([]);
  });
});

test("a partition gives the crash model two coordinators for good", () => {
  const faults = [{ type: "cut", at: 100, forMs: 600, links: linksBetween([0, 3], [1, 2, 4]) }] as const;
  const simulation = groupRpc.play(scenario({}, { faults: [...faults], settleMs: 600 }));
  expect([serversAt(simulation, "n1"), serversAt(simulation, "n2")]).toEqual([["n1"], ["n2", "n3"]]);
  expect(broken(simulation)).toEqual(expect.arrayContaining(["agreement", "membership-agreement"]));
});

test.each(["early", "accuse", "frame", "equivocate"])("a server that acts as %s is evicted", (as) => {
  const simulation = groupRpc.play(misbehaving(as));
  expect(simulation.nodes[0].answers).toContainEqual({ type: "misbehave", as });
  expect([serversAt(simulation, "n2"), serversAt(simulation, "n3")]).toEqual(Array(2).fill(["n2", "n3"]));
});

test("a way that the stack does not know changes nothing, and is logged", () => {
  const simulation = groupRpc.play(misbehaving("sulk", "crash"));
  expect(simulation.history.filter(({ type }) => type === "fault")).toEqual([]);
  expect(simulation.log.join()).toContain("cannot act as sulk; the ways are lie, early");
});

describe("under a traitor", () => {
  const blame = (node) => ({ type: "blame", at: 1, node }) as const;
  const betrayal = (params, changes = {}) =>
    scenario(
      { failures: "byzantine", roundMs: 100, ...params },
      { nodes: 4, calls: { ...steadyCalls(2, 10, [0, 3]), finalAt: [3] }, faults: [blame(0)], ...changes },
    );

  test.each(["none", "fifo", "total"])("a call that it sends twice runs once, in the ordering %s", (ordering) => {
    const simulation = groupRpc.play(betrayal({ ordering }), betrayedBy(repeating));
    expect(groupRpc.problems(simulation)).toEqual([]);
    expect(executedBy(simulation, "n2")).toContain("n1-1");
  });

  test.each(["request", "chain"] as const)("a %s that is too large to pass on is refused", (type) => {
    const simulation = groupRpc.play(betrayal({}), betrayedBy(bloating(type), ed25519));
    expect(groupRpc.problems(simulation)).toEqual([]);
    expect(detections(simulation).join()).toContain("too large to pass on");
  });

  test("the largest call of a correct client is not", () => {
    const calls = { ...steadyCalls(1, 10, [3]), load: [{ at: 10, node: 3, f: "call", value: "x".repeat(59_996) }] };
    const simulation = groupRpc.play(betrayal({}, { calls }), (env) => new Corruptible(env, ed25519));
    expect(groupRpc.problems(simulation)).toEqual([]);
  });

  test.each([
    [1.98, true],
    [2.98, false],
  ])("two of five sign a proposal and show it to one after %f rounds", (rounds, isRun) => {
    const changes = { nodes: 5, servers: [0, 1, 2, 3, 4], faults: [blame(0), blame(1)] };
    const simulation = groupRpc.play(betrayal({ faulty: 2 }, changes), betrayedBy(colluding(rounds)));
    const hasRun = ["n3", "n4", "n5"].map((node) => executedBy(simulation, node).includes("n1-1"));
    expect(hasRun).toEqual(Array(3).fill(isRun));
  });
});

test("a faulty client that gets no result does not call again until the run ends", () => {
  const deaf = { ...lapsing(3, { from: [0, 1], to: [3] }), calls: steadyCalls(3, 300, [3]) };
  const simulation = groupRpc.play(scenario({ failures: "value" }, deaf));
  expect(executedBy(simulation, "n3")).toHaveLength(4);
  expect(groupRpc.problems(simulation)).toEqual([]);
});

describe("with Ed25519", () => {
  test("forged replies and calls are noticed and do no harm", () => {
    const simulation = groupRpc.play(misbehaving("forge"), (env) => new Corruptible(env, ed25519));
    expect(groupRpc.problems(simulation)).toEqual([]);
    expect(new Set(detections(simulation))).toEqual(
      new Set([
        "dropped a datagram: it is not signed by the node that it names as its sender",
        "n1 proposed a call that its client did not sign",
      ]),
    );
  });

  test("a chain needs valid signatures of distinct servers, for its own block", () => {
    const keys = [0, 1, 2].map((self) => ed25519({ self, nodes: ["n1", "n2", "n3"] }));
    const chain = newChain(keys[0], 0, 7, []);
    const chains = [
      countersigned(keys[1], 1, chain),
      countersigned(keys[0], 0, chain),
      countersigned(keys[0], 1, chain),
      countersigned(keys[2], 2, chain),
      { ...chain, block: 8 },
    ];
    expect(chains.map((each) => isSound(keys[1], each, [0, 1]))).toEqual([true, false, false, false, false]);
  });
});

describe("under long load, after a failure", () => {
  const crash = { type: "crash", at: 200, node: 0 };
  /** Even one number left behind per call would be 2,400 bytes. */
  const SLACK_BYTES = 1500;

  function growth(failures, fault, create = groupRpc.create) {
    const changes = { nodes: 4, calls: steadyCalls(900, 4, [3]), faults: [fault] };
    const simulation = new Simulation(create, scenario({ failures, roundMs: 50 }, changes));
    const peak = (from) =>
      Math.max(...Array.from({ length: 12 }, (_, at) => largestState(simulation.runUntil(from + at * 97))));
    const [earlier, later] = [peak(1200), peak(2400)];
    expect(executedBy(simulation, "n3").length).toBeGreaterThan(800);
    return later - earlier;
  }

  test.each([
    ["crash", crash],
    ["receive-omission", { type: "cut", at: 200, links: [[1, 0]] }],
    ["byzantine", crash],
  ])("the model %s holds a bounded state", (failures, fault) => {
    expect(growth(failures, fault)).toBeLessThan(SLACK_BYTES);
  });

  test("a log that is never collected shows", async () => {
    const leak = { file: "group-rpc/ordering/total-order.ts", replace: "this.executed - stable", by: "Infinity" };
    expect(growth("crash", crash, (await buildWith(leak, ENTRY)).create)).toBeGreaterThan(SLACK_BYTES);
  });
});
