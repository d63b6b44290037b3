import type { NodeIndex } from "../environment.js";
import { Random } from "./random.js";
import {
  ambushes,
  LOAD_MS,
  linkStorm,
  opening,
  randomNetwork,
  randomPassingFault,
  type ScheduleOptions,
} from "./random-schedule.js";
import { type Fault, type Link, linksBetween, type Schedule } from "./schedule.js";

/** What a partitionable stack is meant to survive. Every fault ends, but for crashes and, if asked for, one split. */
export interface PartitionScheduleOptions extends Omit<ScheduleOptions, "maxCrashes"> {
  /** They replace those of `params`. Default: `QUICK_DETECTION`, under which a silence of 100 ms splits a view. */
  timing?: Record<string, unknown>;
  /** The sizes of group to draw from. Default: 2 to 6. */
  sizes?: number[];
  /** Default: all but one. */
  maxCrashes?(nodes: number): number;
  /** Whether crashed nodes may come back. Default: true. */
  restarts?: boolean;
  /** Whether nodes are told to leave and to join. Default: false. */
  joinsAndLeaves?: boolean;
  /** Whether a quarter of the schedules end in a clean split that never heals. Default: false. */
  lastingSplits?: boolean;
  /** Whether single links hold their streams back around each cut and heal, so that steps overtake others. Default: false. */
  laggingLinks?: boolean;
}

export const QUICK_DETECTION = { heartbeatMs: 25, suspectMs: 50 };
/** Long enough for the sides of a cut to install views of their own. */
const LASTING_MS: [number, number] = [120, 450];
const SETTLE_MS = 10_000;

/** Draws a group, a load over `LOAD_MS`, and partitions that overlap, change in the middle of a view change, and heal. */
export function partitionSchedule(seed: number, options: PartitionScheduleOptions): Schedule {
  const random = new Random(~seed);
  const all = Array.from({ length: random.pick(options.sizes ?? [2, 3, 3, 3, 4, 4, 4, 5, 5, 6]) }, (_, index) => index);
  const narrow = { ...options, maxCrashes: () => 0 };
  const drawn = randomNetwork(random);
  const network = { ...drawn, datagramLoss: random.pick([0, 0, drawn.datagramLoss]) };
  const repeated = <T>(least: number, most: number, draw: () => T[]): T[] =>
    Array.from({ length: random.integer(least, most) }, draw).flat();

  const faults = [
    ...repeated(1, 3, () => shiftingPartition(random, all, options)),
    ...repeated(0, 2, () => [randomPassingFault(random, all, narrow)]),
    ...crashes(random, all, options),
    ...(random.chance(0.15) ? linkStorm(random, all) : []),
    ...(random.chance(0.25) ? ambushes(random, all, narrow) : []),
  ];
  const outsiders: NodeIndex[] = [];
  if (options.joinsAndLeaves) {
    // What a restarted process should make of the orders that its predecessor was given is left open.
    const movers = all.filter((node) => !faults.some((fault) => fault.type === "crash" && fault.node === node));
    for (const node of random.shuffled(movers).slice(1, random.integer(1, 4))) {
      if (random.chance(0.3)) outsiders.push(node);
      faults.push(...orders(random, node, !outsiders.includes(node)));
    }
  }
  if (options.lastingSplits && random.chance(0.25)) {
    faults.push({ type: "cut", at: random.between(LOAD_MS / 2, LOAD_MS), links: split(random, all) });
  }
  faults.push({ type: "network", at: LOAD_MS, conditions: { ...network, datagramLoss: 0, silentDial: 0 } });

  // A cut catches messages that only some have got.
  const moments = faults.flatMap(({ type, at, when }) => (when || type === "network" ? [] : [at]));
  const times = [
    ...repeated(30, 70, () => [random.between(0, LOAD_MS)]),
    ...moments.slice(0, 8).flatMap((at) => repeated(0, 4, () => [Math.max(0, at + random.between(-15, 80))])),
  ];
  return {
    seed,
    nodes: all.length,
    ...(outsiders.length > 0 && { members: all.filter((node) => !outsiders.includes(node)) }),
    params: { ...options.params, ...(options.timing ?? QUICK_DETECTION) },
    network,
    broadcasts: times.map((at) => ({ at, node: random.pick(all), size: random.pick([0, 20, 20, 300]) })),
    faults: [
      ...faults,
      ...(options.laggingLinks ? faults.slice(0, 6).flatMap((fault) => lags(random, all, fault)) : []),
    ],
    settleMs: SETTLE_MS,
  };
}

/** A cut, and others that strike as some node acts on it or on its healing. */
function shiftingPartition(random: Random, all: NodeIndex[], options: PartitionScheduleOptions): Fault[] {
  const cut = (at: number): Fault & { forMs: number } => ({
    type: "cut",
    at,
    forMs: random.between(...LASTING_MS),
    links: random.pick([split, split, split, oneWay, someLinks])(random, all),
  });
  const first = cut(random.between(0, LOAD_MS * 0.7));
  const aimed = Array.from({ length: random.integer(0, 3) }, () => ({
    ...cut(random.pick([first.at, first.at + first.forMs])),
    when: { ...opening(random, random.pick(all), options), skip: random.integer(0, 2) },
  }));
  return [first, ...aimed];
}

/** Too short to count as a cut, but some members then lack a message, a report or a decision that others have. */
function lags(random: Random, all: NodeIndex[], fault: Fault): Fault[] {
  if (fault.type !== "cut" || fault.when) return [];
  return Array.from({ length: random.integer(0, 2 * all.length) }, () => ({
    type: "cut",
    only: "streams",
    links: [random.shuffled(all).slice(0, 2) as Link],
    at: Math.max(0, fault.at + random.pick([-80, 0, 0, fault.forMs ?? 0]) + random.between(0, 100)),
    forMs: random.between(20, 200),
  }));
}

/** Into two to four sides. */
function split(random: Random, all: NodeIndex[]): Link[] {
  const sides: NodeIndex[][] = Array.from({ length: random.pick([2, 2, 2, 3, 3, 4]) }, () => []);
  for (const [at, node] of random.shuffled(all).entries()) (sides[at] ?? random.pick(sides)).push(node);
  return linksBetween(...sides);
}

function oneWay(random: Random, all: NodeIndex[]): Link[] {
  const order = random.shuffled(all);
  return split(random, all).filter(([from, to]) => order.indexOf(from) < order.indexOf(to));
}

/** Leaves nodes that reach both ends of a link that is cut. */
function someLinks(random: Random, all: NodeIndex[]): Link[] {
  return Array.from({ length: random.integer(1, 2) }, () =>
    linksBetween(
      ...random
        .shuffled(all)
        .slice(0, 2)
        .map((node) => [node]),
    ),
  ).flat();
}

function crashes(random: Random, all: NodeIndex[], options: PartitionScheduleOptions): Fault[] {
  const most = Math.min(options.maxCrashes?.(all.length) ?? all.length - 1, random.pick([0, 1, 1, 2, all.length]));
  // The first nodes lead in most protocols, so they are the more telling victims.
  return (random.chance(0.5) ? all : random.shuffled(all)).slice(0, most).map((node): Fault => {
    const forMs = random.pick([undefined, random.between(1, 40), random.between(...LASTING_MS)]);
    return {
      type: "crash",
      node,
      at: random.between(0, LOAD_MS),
      ...(random.chance(0.6) && { when: { ...opening(random, node, options), skip: random.integer(0, 2) } }),
      ...(options.restarts !== false && forMs !== undefined && { forMs }),
    };
  });
}

/** Leaves and joins by turns, some in quick succession. */
function orders(random: Random, node: NodeIndex, isIn: boolean): Fault[] {
  let at = random.between(0, LOAD_MS / 2);
  return Array.from({ length: random.integer(1, 3) }, (_, turn) => {
    at += random.between(1, random.pick([20, 250]));
    return { type: (turn % 2 === 0) === isIn ? "leave" : "join", at, node };
  });
}
