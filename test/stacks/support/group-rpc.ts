import { Corruptible } from "../../../stacks/group-rpc/misbehaviour/corruptible.js";
import type { NodeIndex, StackFactory } from "../../../stacks/kit/environment.js";
import { Random } from "../../../stacks/kit/simulator/random.js";
import { type Calls, type Fault, QUIET_NETWORK, type Schedule } from "../../../stacks/kit/simulator/schedule.js";
import { Simulation } from "../../../stacks/kit/simulator/simulation.js";
import { cheapSignatures } from "./group-rpc-signatures.js";
import { Subject } from "./subjects.js";

export const MODELS = [
  "none",
  "crash",
  "send-omission",
  "late-timing",
  "receive-omission",
  "early-timing",
  "value",
  "byzantine",
];
export const ORDERINGS = ["none", "fifo", "atomic", "atomic-fifo", "total", "total-fifo"];

/** Datagrams on these links are lost, or late by `lateMs`. */
export interface Lapse {
  from: NodeIndex[];
  to: NodeIndex[];
  at: number;
  forMs?: number;
  type?: string;
  probability?: number;
  lateMs?: number;
}

export type RpcSchedule = Schedule & { lapses?: Lapse[] };

class RpcSubject extends Subject {
  override play(schedule: RpcSchedule, create: StackFactory = this.create): Simulation {
    const simulation = new Simulation(create, { ...schedule, declarations: this.declarations(schedule.params) });
    for (const lapse of schedule.lapses ?? []) this.arm(simulation, lapse);
    // Agreement is idle for a block at a time, and a fault may take a timeout to show.
    const lastFault = Math.max(0, ...[...schedule.faults, ...(schedule.lapses ?? [])].map(({ at }) => at));
    const isOver = () => simulation.network.clock.now > lastFault + 1.2 * Number(schedule.params.suspectMs);
    return simulation.run(() => isOver() && this.violations(simulation).length === 0);
  }

  private arm(
    { nodes, network }: Simulation,
    { from, to, at, forMs = Infinity, type, probability = 1, lateMs }: Lapse,
  ) {
    const code = type && this.code(type);
    for (const node of from.map((index) => nodes[index]!)) {
      node.datagramInterceptors.add((receiver, bytes, port) => {
        const isActive = node.now() >= at && node.now() < at + forMs && !delayed.has(bytes);
        if (!isActive || !to.includes(receiver) || (code && bytes[0] !== code)) return bytes;
        if (!network.random.chance(probability)) return bytes;
        delayed.add(bytes);
        if (lateMs) network.clock.after(lateMs, () => node.sendDatagram(port, receiver, bytes));
        return undefined;
      });
    }
  }
}

const delayed = new WeakSet<Buffer>();

export const groupRpc = new RpcSubject("group-rpc", (env) => new Corruptible(env, cheapSignatures));

const TIMING = { suspectMs: 400, startMs: 100, roundMs: 300 };
/** Faults begin within this time, and the load goes on until they can have been noticed. */
const FAULTS_MS = 600;

export function callsOf(load: { at: number; node: NodeIndex }[], f = "call"): Calls {
  return {
    service: "calls",
    load: load.map((each, index) => ({ ...each, f, value: `argument ${index}` })),
    final: [{ f, value: "last" }],
    finalAt: [...new Set(load.map(({ node }) => node))],
    timeoutMs: 5000,
  };
}

export function steadyCalls(count: number, everyMs: number, clients: NodeIndex[], f = "call"): Calls {
  const load = Array.from({ length: count }, (_, at) => ({
    at: 10 + at * everyMs,
    node: clients[at % clients.length]!,
  }));
  return callsOf(load, f);
}

/** Three servers and two mere clients on a quiet network, unless the changes say otherwise. */
export function scenario(params: Record<string, unknown>, changes: Partial<RpcSchedule> = {}): RpcSchedule {
  return {
    seed: 1,
    nodes: 5,
    servers: [0, 1, 2],
    network: QUIET_NETWORK,
    broadcasts: [],
    calls: steadyCalls(30, 10, [3, 4]),
    faults: [],
    settleMs: 2500,
    ...changes,
    params: { ...groupRpc.params, ...TIMING, ...params },
  };
}

type Failure = (random: Random, node: NodeIndex, others: NodeIndex[]) => { faults: Fault[]; lapses?: Lapse[] };

const TYPES = ["request", "reply", "ids", "body", "order", "order", "handover", "chain"];

/** Half strike in the middle of a multicast. A second victim may wait for the takeover. */
const crash: Failure = (random, node) => {
  const at = random.between(0, FAULTS_MS);
  const when = { node, port: "peer", code: groupRpc.code(random.pick(TYPES)), skip: random.integer(0, 2) };
  return { faults: [{ type: "crash", at, node, ...(random.chance(0.6) && { when }) }] };
};

const lapse =
  (kind: "send" | "receive" | "late"): Failure =>
  (random, node, others) => {
    const at = random.between(0, FAULTS_MS);
    const some = random.chance(0.4) ? others : random.shuffled(others).slice(0, random.integer(1, others.length));
    const own: Lapse = {
      ...(kind === "receive" ? { from: some, to: [node] } : { from: [node], to: some }),
      at,
      forMs: random.pick([undefined, undefined, random.between(100, 900)]),
      type: random.pick([undefined, undefined, random.pick(TYPES)]),
      probability: random.pick([1, 1, 0.5, 0.9]),
      lateMs: kind === "late" ? random.between(50, 1000) : undefined,
    };
    return { faults: [{ type: "blame", at, node }], lapses: [own] };
  };

const pause: Failure = (random, node) => {
  const at = random.between(0, FAULTS_MS);
  return {
    faults: [
      { type: "blame", at, node },
      { type: "pause", at, node, forMs: random.between(100, 1000) },
    ],
  };
};

const misbehave =
  (as: string): Failure =>
  (random, node) => ({ faults: [{ type: "misbehave", at: random.between(0, FAULTS_MS), node, as }] });

const SENDING = [crash, lapse("send"), lapse("late"), pause];
const RECEIVING = [...SENDING, lapse("receive"), lapse("receive"), misbehave("early")];
const ARBITRARY = ["lie", "accuse", "frame", "forge", "equivocate", "equivocate", "inject", "inject"].map(misbehave);

/** Each model gets the failures of the milder ones too, and its own more often. */
const FAILURES: Record<string, Failure[]> = {
  none: [],
  crash: [crash],
  "send-omission": [...SENDING, lapse("send"), lapse("send")],
  "late-timing": [...SENDING, lapse("late"), lapse("late")],
  "receive-omission": [...RECEIVING, lapse("receive"), lapse("receive")],
  "early-timing": [...RECEIVING, misbehave("early"), misbehave("early"), misbehave("early")],
  value: [...RECEIVING, ...Array(5).fill(misbehave("lie"))],
  byzantine: [...RECEIVING, ...ARBITRARY],
};

/** Draws the ordering, the group, the load, and up to M faulty servers and a faulty client. */
export function randomRpcSchedule(failures: string, seed: number): RpcSchedule {
  const random = new Random(~seed);
  const ordering = ORDERINGS[seed % ORDERINGS.length]!;
  const faulty = random.pick([1, 1, 2]);
  const votes = MODELS.indexOf(failures) >= MODELS.indexOf("receive-omission");
  const size = (votes ? 2 * faulty : faulty) + 1 + random.pick([0, 0, 1]);
  const nodes = Array.from({ length: size + random.integer(0, 2) }, (_, index) => index);
  const servers = nodes.slice(0, size);
  const clients = random.shuffled(nodes).slice(0, random.integer(1, 4));
  // The first servers coordinate, so they are the more telling victims.
  const victims = (random.chance(0.6) ? servers : random.shuffled(servers)).slice(0, random.pick([1, faulty, faulty]));
  if (nodes.length > size && random.chance(0.3)) victims.push(size);
  const drawn = (FAILURES[failures]!.length > 0 ? victims : []).flatMap((node) =>
    Array.from({ length: random.pick([1, 1, 2]) }, () =>
      random.pick(FAILURES[failures]!)(
        random,
        node,
        nodes.filter((other) => other !== node),
      ),
    ),
  );
  const load = Array.from({ length: random.integer(5, 40) }, () => ({
    at: random.between(0, FAULTS_MS + TIMING.suspectMs),
    node: random.pick(clients),
  }));
  const replies = random.pick(["all", "all", "first"]);
  const isNumbered = ordering.startsWith("total") && (replies === "all" || ["value", "byzantine"].includes(failures));
  const gossip = { gossipEvery: random.pick([1, 1, 4]), gossipTo: random.pick([0, 1]) };
  return scenario(
    { failures, ordering, faulty, replies, ...gossip },
    {
      seed,
      nodes: nodes.length,
      servers,
      network: {
        ...QUIET_NETWORK,
        delayMs: [0.1, random.pick([1, 5, 15])],
        datagramLoss: random.pick([0, 0.03]),
        datagramDuplication: random.pick([0, 0.1]),
      },
      calls: callsOf(load, isNumbered ? "numbered-call" : "call"),
      faults: drawn.flatMap(({ faults }) => faults),
      lapses: drawn.flatMap(({ lapses = [] }) => lapses),
      settleMs: 6000,
    },
  );
}

/** The last list of servers that a node has reported. */
export function serversAt({ history }: Simulation, node: string): string[] {
  return history.findLast((event) => event.type === "record" && event.node === node).data;
}

export function executedBy({ history }: Simulation, node: string): string[] {
  return history.flatMap((event) => (event.type === "execute" && event.node === node ? [event.id] : []));
}
