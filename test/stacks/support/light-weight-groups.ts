import type { StackFactory } from "../../../stacks/kit/environment.js";
import { partitionSchedule } from "../../../stacks/kit/simulator/partition-schedule.js";
import { Random } from "../../../stacks/kit/simulator/random.js";
import { type Fault, linksBetween, QUIET_NETWORK, type Schedule } from "../../../stacks/kit/simulator/schedule.js";
import type { Simulation } from "../../../stacks/kit/simulator/simulation.js";
import { LightWeightGroups } from "../../../stacks/light-weight-groups/light-weight-groups.js";
import { relacsFaults } from "./relacs.js";
import { Subject } from "./subjects.js";

export const lightWeight = new Subject("light-weight-groups", (env) => new LightWeightGroups(env));

export const EAGER = { km: 2, policyMs: 100, shrinkMs: 300 };

/** The partitions of a random schedule, over groups of overlapping members that nodes join and leave. */
export function groupsSchedule(seed: number, mapping: string): Schedule {
  const base = partitionSchedule(seed, {
    ...relacsFaults,
    params: { ...lightWeight.params, mapping },
    // The markers of a flush travel as data.
    triggerCodes: [...relacsFaults.triggerCodes, lightWeight.code("data"), lightWeight.code("data")],
    sizes: [2, 3, 3, 4, 4, 4, 5, 6],
    joinsAndLeaves: false,
  });
  const random = new Random(seed + 1_000_000);
  const nodes = Array.from({ length: base.nodes }, (_, node) => node);
  const names = Array.from({ length: random.integer(1, mapping === "unshared" ? 2 : 5) }, (_, at) => `g${at + 1}`);
  const some = () => random.shuffled(nodes).slice(0, random.integer(1, nodes.length));
  const groups = Object.fromEntries(names.map((name) => [name, some().sort()]));
  const loadMs = Math.max(...base.broadcasts.map(({ at }) => at));

  const orders = Array.from({ length: random.integer(0, 6) }, () => random.between(0, loadMs)).sort((a, b) => a - b);
  const members = new Map(names.map((name) => [name, new Set(groups[name])]));
  const churn = orders.map((at): Fault => {
    const [group, node] = [random.pick(names), random.pick(nodes)];
    if (members.get(group)!.delete(node)) return { type: "leave", at, node, group };
    members.get(group)!.add(node);
    return { type: "join", at, node, group };
  });
  // A change in the name service, which is recorded, comes just before a reconciliation and in the middle of each switch.
  const ambushes = Array.from({ length: random.integer(0, 2) }, (): Fault => {
    const node = random.pick(nodes.slice(0, 2));
    const when = { node, reports: "record" as const, skip: random.integer(0, 5), delayMs: random.between(0, 40) };
    const timing = { at: random.between(0, loadMs), when, forMs: random.between(50, 600) };
    if (random.chance(0.5)) return { type: "crash", node, ...timing };
    return { type: "cut", links: linksBetween([node], nodes.toSpliced(node, 1)), ...timing };
  });

  return {
    ...base,
    params: {
      ...base.params,
      km: random.pick([2, 2, 4]),
      kc: random.pick([2, 4]),
      policyMs: random.pick([50, 200]),
      shrinkMs: random.pick([100, 600]),
      patienceMs: random.pick([20, 300]),
    },
    groups,
    broadcasts: base.broadcasts.flatMap((broadcast) =>
      random
        .shuffled(names)
        .slice(0, 2)
        .map((group) => ({ ...broadcast, group })),
    ),
    faults: [...base.faults, ...churn, ...ambushes],
  };
}

/** Links of 2 ms, and every member of each group broadcasts every `everyMs` until `untilMs`. */
export function scheduleOf(changes: Partial<Schedule>, { everyMs = 20, untilMs = 1500 } = {}): Schedule {
  const { nodes = 4, groups = {} } = changes;
  const times = Array.from({ length: Math.floor(untilMs / everyMs) }, (_, step) => 5 + step * everyMs);
  return {
    seed: 1,
    nodes,
    network: { ...QUIET_NETWORK, delayMs: [2, 2] },
    broadcasts: Object.entries(groups).flatMap(([group, members]) =>
      members.flatMap((node) => times.map((at) => ({ at: at + node, node, size: 10, group }))),
    ),
    faults: [],
    settleMs: 3000,
    ...changes,
    params: { ...lightWeight.params, ...changes.params },
  };
}

/** Over the nodes' present processes. */
export function counter({ nodes }: Simulation, name: string): number {
  const totals = nodes.map(({ answers }) => answers.findLast((line) => line.type === "counter" && line.name === name));
  return totals.reduce((sum, line) => sum + (line?.value ?? 0), 0);
}

/** Each view of the group that the node has installed, as `n1 n2 on 101`. */
export function mappingsOf({ history }: Simulation, node: string, group: string): string[] {
  const own = history.filter((event) => event.node === node);
  return own.flatMap((event, at) =>
    event.type === "install" && event.group === group && event.members.includes(node)
      ? `${event.members.join(" ")} on ${own[at - 1].data.carrier}`
      : [],
  );
}

/** The paper's example: n1 and n2 put a on 1 and b on 2, while n3 and n4, cut off from them, do the opposite. */
export const crosswise: StackFactory = (env) =>
  new LightWeightGroups(env, { place: (group) => 1 + ((group + Math.floor(env.self / 2)) % 2) });
