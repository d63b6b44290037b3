import { Jgroup } from "../../../stacks/jgroup/jgroup.js";
import { partitionSchedule } from "../../../stacks/kit/simulator/partition-schedule.js";
import { Random } from "../../../stacks/kit/simulator/random.js";
import {
  type Calls,
  type Fault,
  type Link,
  linksBetween,
  type PlannedCall,
  QUIET_NETWORK,
  type Schedule,
} from "../../../stacks/kit/simulator/schedule.js";
import { Subject } from "./subjects.js";

export const jgroup = new Subject("jgroup", (env) => new Jgroup(env));

/** Calls at even intervals, the callers taking turns. */
export function calling(f: string, callers: number[], from: number, count = 1, everyMs = 10): PlannedCall[] {
  return Array.from({ length: count }, (_, index) => {
    const node = callers[index % callers.length]!;
    return { at: from + index * everyMs, node, f, value: `${f} ${index} of ${node} from ${from}` };
  });
}

export function callsOf(load: PlannedCall[]): Calls {
  return { service: "calls", load, final: [{ f: "call", value: "the last" }], timeoutMs: 1500 };
}

/** Unless the changes say otherwise: the servers n1 to n3, the clients n4 and n5, and 2 ms on each link. */
export function scenario(load: PlannedCall[], faults: Fault[] = [], changes: Partial<Schedule> = {}): Schedule {
  const network = { ...QUIET_NETWORK, delayMs: [2, 2] as [number, number] };
  const base = { seed: 1, nodes: 5, servers: [0, 1, 2], network, broadcasts: [], settleMs: 1800 };
  return { ...base, calls: callsOf(load), faults, ...changes, params: { ...jgroup.params, ...changes.params } };
}

export function split(at: number, forMs: number | undefined, ...sides: number[][]): Fault {
  return { type: "cut", at, forMs, links: linksBetween(...sides) };
}

/** Loses the node's next datagrams of a type on the service's port. */
export function losing(type: string, node: number, at: number, count = 1000): Fault {
  return { type: "drop", at, node, port: "service", code: jgroup.code(type, "service"), count };
}

/** Short, so that stubs give up, leases end and replies are forgotten within the faults of a schedule. */
const QUICK = { callRetryMs: 20, giveUpMs: 400, promiseMs: 30, leaseMs: 240 };

/** The nodes of a partition schedule are the servers. Up to two clients are added, each behind the links of one of them. */
export function jgroupSchedule(seed: number, reply: string): Schedule {
  const random = new Random(seed + 1e6);
  const drawn = partitionSchedule(seed, {
    params: { ...jgroup.params, ...QUICK, reply, windowCalls: random.pick([1, 4, 32]) },
    triggerCodes: ["data", "data", "flush", "propose", "decide", "offer", "merged"].map((type) => jgroup.code(type)),
    corruption: false,
    sizes: [2, 3, 3, 4, 4, 5],
    joinsAndLeaves: true,
    lastingSplits: true,
  });
  const servers = [...Array(drawn.nodes).keys()];
  const placeOf = [...servers, ...Array.from({ length: random.integer(0, 2) }, () => random.pick(servers))];
  const nodes = [...placeOf.keys()];
  const at = (place: number) => nodes.filter((node) => placeOf[node] === place);
  const widened = ([from, to]: Link) => at(from).flatMap((one) => at(to).map((other): Link => [one, other]));

  const faults = drawn.faults.map((fault) =>
    fault.type === "cut" ? { ...fault, links: fault.links.flatMap(widened) } : fault,
  );
  const someTime = () => random.pick(drawn.broadcasts).at;
  for (const type of ["request", "reply", "reply", "result"])
    if (random.chance(0.5)) faults.push(losing(type, random.pick(nodes), someTime(), random.integer(1, 12)));
  if (nodes.length > servers.length && random.chance(0.3))
    faults.push({ type: "crash", node: servers.length, at: someTime(), forMs: random.between(1, 100) });

  const load = drawn.broadcasts.map(({ at, node }, index) =>
    random.chance(0.35)
      ? { at, node, f: "group-call", value: `internal ${index}` }
      : { at, node: random.pick(nodes), f: "call", value: `external ${index}` },
  );
  return { ...drawn, nodes: nodes.length, servers, faults, broadcasts: [], calls: callsOf(load), settleMs: 3000 };
}
