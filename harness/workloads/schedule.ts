import type { BroadcastLine } from "../adapters/node-protocol.js";
import { Random } from "../campaign/random.js";
import { type Groups, groupsAt } from "./groups.js";
import { drawDestinations, type Multicast } from "./multicast.js";
import type { LoadStage } from "./workload-type.js";

/** Open-loop load: the times are fixed in advance, whatever the stack does. */

/** A stretch of load at one rate. */
export interface Segment {
  fromMs: number;
  lastsMs: number;
  messages: number;
}

export interface Pattern {
  arrivals: "constant" | "poisson";
  burst: number;
  size: number;
  senders?: string[];
  /** The senders' rates, where they differ. */
  rates?: Record<string, number>;
  /** The share of broadcasts that commute. */
  commuting?: number;
  multicast?: Multicast;
  groups?: Groups;
}

/** What a broadcast may have beside its payload. */
export type Marks = Pick<BroadcastLine, "commutes" | "to" | "group">;

/** One sender's part of a schedule. */
export interface LoadShare {
  /** Milliseconds from the start to each broadcast; negative in a warm-up. */
  offsets: number[];
  /** One for each broadcast, unless all are plain. */
  marks?: Marks[];
  size: number;
  seed: number;
}

export function segmentAt(rate: number, fromMs: number, lastsMs: number): Segment {
  return { fromMs, lastsMs, messages: Math.round((rate * lastsMs) / 1000) };
}

/** Given their number, the arrivals of a Poisson process are independent and uniform. So every trial offers the same. */
function timesIn({ fromMs, lastsMs, messages }: Segment, { arrivals, burst }: Pattern, random: Random): number[] {
  const starts = Float64Array.from({ length: Math.ceil(messages / burst) }, (_, index) =>
    arrivals === "poisson" ? lastsMs * random.fraction() : (lastsMs * index * burst) / messages,
  ).sort();
  return Array.from({ length: messages }, (_, message) => fromMs + starts[Math.floor(message / burst)]!);
}

/** Each turn goes to the sender that is furthest behind its share. */
function turnsOf(weights: number[], count: number): number[] {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const credit = weights.map(() => 0);
  return Array.from({ length: count }, () => {
    for (const [sender, weight] of weights.entries()) credit[sender]! += weight;
    const next = credit.indexOf(Math.max(...credit));
    credit[next]! -= total;
    return next;
  });
}

/** By sender. */
export function sharesOf(
  segments: Segment[],
  pattern: Pattern,
  nodes: string[],
  seed: number,
  lans?: LoadStage["lans"],
): Map<string, LoadShare> {
  const { rates, size, groups } = pattern;
  const grouped = groups ? nodes.filter((node) => groups.sets.some((set) => set.includes(node))) : nodes;
  const senders = rates ? Object.keys(rates) : (pattern.senders ?? grouped);
  const weights = senders.map((sender) => rates?.[sender] ?? 1);
  const shares = senders.map((): LoadShare => ({ offsets: [], size, seed }));
  const random = new Random("arrivals", seed);
  for (const segment of segments) {
    const inOrder = turnsOf(weights, segment.messages);
    // Taking turns would make each sender's arrivals more regular than Poisson's.
    const turns = pattern.arrivals === "poisson" ? random.shuffledInPlace(inOrder) : inOrder;
    for (const [message, time] of timesIn(segment, pattern, random).entries())
      shares[turns[message]!]!.offsets.push(time);
  }
  const { commuting = 0, multicast } = pattern;
  if (commuting || multicast || groups) {
    const [classes, places] = [new Random("commuting", seed), new Random("multicast", seed)];
    const marksFor = (sender: string, own: string[] | undefined): Marks => ({
      ...(own && { group: own[places.integer(0, own.length - 1)] }),
      ...(classes.fraction() < commuting && { commutes: true }),
      ...(multicast && { to: drawDestinations(multicast, sender, { nodes, lans }, places) }),
    });
    for (const [at, share] of shares.entries()) {
      const own = groups && groupsAt(senders[at]!, groups);
      share.marks = share.offsets.map(() => marksFor(senders[at]!, own));
    }
  }
  return new Map(senders.map((sender, index) => [sender, shares[index]!]));
}

export async function runShares(shares: Map<string, LoadShare>, stage: LoadStage, startAt: number): Promise<void> {
  await Promise.all([...shares].map(([node, share]) => stage.agent(node).runLoad(share, startAt)));
}
