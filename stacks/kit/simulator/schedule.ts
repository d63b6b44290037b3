// What a simulation is asked to do. Plain data; all times are virtual milliseconds.

import type { Request } from "../../../harness/adapters/node-protocol.js";
import type { NodeIndex, Report } from "../environment.js";
import type { Declarations } from "./history.js";

export interface NetworkConditions {
  /** Each datagram and each write takes a time from this range. Datagrams overtake one another; streams keep order. */
  delayMs: [number, number];
  /** The rest are probabilities. */
  datagramLoss: number;
  datagramDuplication: number;
  /** That a write arrives in two pieces, and again for each remainder. */
  streamSplit: number;
  /** That a dial seems to succeed, as through a relay, and then carries nothing. */
  silentDial: number;
  /** That a stream caught by a cut stays stalled after the heal, as under TCP's back-off. */
  stallAfterCut: number;
}

export const QUIET_NETWORK: NetworkConditions = {
  delayMs: [0.1, 1],
  datagramLoss: 0,
  datagramDuplication: 0,
  streamSplit: 0.1,
  silentDial: 0,
  stallAfterCut: 0,
};

export interface Topology {
  lans: NodeIndex[][];
  wanMs: number;
}

export type Link = [from: NodeIndex, to: NodeIndex];

/** The moment just before a node writes a frame with this type byte, which may be in the middle of a send-to-all. */
export interface Trigger {
  node: NodeIndex;
  code: number;
  /** Waits for a datagram on this port, and not for a frame. */
  port?: string;
  /** How many such frames to let pass first. */
  skip: number;
}

/** The moment just after a node makes a report of this type, or `delayMs` later. */
export interface ReportTrigger {
  node: NodeIndex;
  reports: Report["type"];
  skip: number;
  delayMs?: number;
}

/** Starts at `at`, or at the first trigger after that. With no `forMs`, a cut lasts for ever and a crashed node stays down. */
export type Fault = {
  at: number;
  when?: Trigger | ReportTrigger;
} & (
  | { type: "crash"; node: NodeIndex; forMs?: number }
  | { type: "join" | "leave"; node: NodeIndex; group?: string }
  /** The node is a target from when it reports that it has acted so. */
  | { type: "misbehave"; node: NodeIndex; as: string; forMs?: number }
  /** Makes the node a target, for the link faults that stand for its own omissions or lateness. */
  | { type: "blame"; node: NodeIndex }
  /** Replaces the skew of the node's clock. */
  | { type: "clock"; node: NodeIndex; offsetMs: number; drift: number }
  | { type: "pause"; node: NodeIndex; forMs: number }
  /** Drops datagrams and holds streams back, or only one of the two. */
  | { type: "cut"; links: Link[]; only?: "datagrams" | "streams"; forMs?: number }
  /** Ends the connections that `from` dialled and loses their bytes in flight. If silent, neither end is told. */
  | { type: "break"; link: Link; silent: boolean }
  /** Flips a bit of the node's next frame, of the type if one is given. Without `bit`, a random one. */
  | { type: "corrupt"; node: NodeIndex; code?: number; bit?: number }
  /** Loses the node's next `count` datagrams of this type on the port: those to `to`, or to anybody. */
  | { type: "drop"; node: NodeIndex; port: string; code: number; count: number; to?: NodeIndex }
  /** Replaces the network's conditions from now on. */
  | { type: "network"; conditions: NetworkConditions }
);

export interface PlannedBroadcast {
  at: number;
  node: NodeIndex;
  size: number;
  commutes?: boolean;
  to?: NodeIndex[];
  group?: string;
}

export type Call = Omit<Request, "id">;
export type PlannedCall = Call & { at: number; node: NodeIndex };

/** A workload of operations. */
export interface Calls {
  /** The kind of object, as a history's header names it. */
  service: string;
  load: PlannedCall[];
  /** After the load and the faults each live node makes these in turn, each until it succeeds. */
  final: Call[];
  /** The nodes that make the final calls. Default: all. */
  finalAt?: NodeIndex[];
  /** A call that takes longer is unknown. */
  timeoutMs: number;
}

export interface Schedule {
  /** Decides every delay, loss and split. */
  seed: number;
  nodes: number;
  /** The members of the first view. Default: all nodes. */
  members?: NodeIndex[];
  /** The nodes that execute calls. Default: all. */
  servers?: NodeIndex[];
  /** The first members of each group, if there are several. */
  groups?: Record<string, NodeIndex[]>;
  /** Between two of these LANs, each delay is longer by `wanMs`. */
  topology?: Topology;
  declarations?: Declarations;
  params: Record<string, unknown>;
  network: NetworkConditions;
  /** For each node, the longest time that its disk takes to sync. Default: 3. */
  syncMs?: number[];
  broadcasts: PlannedBroadcast[];
  calls?: Calls;
  faults: Fault[];
  /** The longest wait for deliveries after the last broadcast and the end of the last fault. */
  settleMs: number;
}

/** Every link, both ways, between nodes of different groups. */
export function linksBetween(...groups: NodeIndex[][]): Link[] {
  return groups.flatMap((group) => {
    const outsiders = groups.filter((other) => other !== group).flat();
    return group.flatMap((from) => outsiders.map((to): Link => [from, to]));
  });
}
