/** What the harness says to a node, as JSON lines or through a driver. Types only, so a stack imports them for free. */

/** Port names, as in the manifest, to `HOST:PORT`. */
export type PortAddresses = Record<string, string>;

/** The first line that a node reads. */
export interface InitLine {
  type: "init";
  node: string;
  /** Every node of the group, in the same order everywhere. */
  nodes: string[];
  /** If the manifest reports views: the members of the first. The other nodes wait for `join`. */
  members?: string[];
  /** If the workload names them: the nodes that execute calls. The others are only clients. */
  servers?: string[];
  /** If the workload has groups: the first members of each. */
  groups?: Record<string, string[]>;
  /** If the campaign has a network: the nodes of each LAN. */
  lans?: Record<string, string[]>;
  /** Where this node listens. */
  listen: PortAddresses;
  /** Where this node reaches each other node. These may be relays, so they differ from node to node. */
  peers: Record<string, PortAddresses>;
  /** Empty at the start of a trial. */
  dataDir: string;
  /** 1 at first, and one more after each restart. */
  incarnation: number;
  /** The manifest's defaults, overlaid with the variant's values. */
  params: Record<string, unknown>;
}

export interface BroadcastLine {
  type: "broadcast";
  id: string;
  /** Printable ASCII. */
  payload: string;
  /** It needs no order with other broadcasts that commute. All other pairs conflict. */
  commutes?: true;
  /** Only these nodes are to deliver it. The sender is one of them. */
  to?: string[];
  /** If the workload has groups: the one that it is for. The sender is a member. */
  group?: string;
}

/**
 * Sets the node's clock. At the time T of the host's monotonic clock, in milliseconds, it is to read
 * `T + offsetMs + drift * (T - since)`. Before the first such line it reads T.
 */
export interface ClockLine {
  type: "clock";
  offsetMs: number;
  drift: number;
  since: number;
}

/** The answer to each `clock` line: what the node's clock reads, once it is set. */
export interface ClockReadingLine {
  type: "clock";
  reading: number;
}

/** The node is to enter the group, or to leave it and go on running. */
export interface MembershipLine {
  type: "join" | "leave";
  /** If the workload has groups. */
  group?: string;
}

/** The node is to act in this faulty way, or with null correctly again. It prints the same line when it first does so. */
export interface MisbehaveLine {
  type: "misbehave";
  as: string | null;
}

export type Json = null | boolean | number | string | Json[] | { [field: string]: Json };

/** What a client asks of a node. docs/operations.md lists the functions of each workload. */
export interface Request {
  /** Unique in the trial. */
  id: string;
  /** The function, such as `read`. */
  f: string;
  key?: Json;
  /** The argument. That of `cas` is `[from, to]`. */
  value?: Json;
}

/** Say `failed` only if the operation has surely not happened and never will. In any doubt it is `unknown`. */
export type Completion = { outcome: "ok"; result?: Json } | { outcome: "failed" | "unknown"; reason?: string };

export type InvokeLine = { type: "invoke" } & Request;
export type CompleteLine = { type: "complete"; id: string } & Completion;

export type LineToNode = InitLine | BroadcastLine | MembershipLine | ClockLine | InvokeLine | MisbehaveLine;

export interface ReadyLine {
  type: "ready";
}

/** Carries the payload, or its CRC-32 in place of it. With `group`, the node says in which group it delivers. */
export type DeliverLine = { type: "deliver"; id: string; group?: string } & ({ payload: string } | { crc: number });

/** The node noticed bad input and went on. */
export interface DetectedLine {
  type: "detected";
  reason: string;
}

/** The role that the node now believes it has, such as `leader`; null for none. Faults can aim at a role. */
export interface RoleLine {
  type: "role";
  role: string | null;
}

/** The total so far of something that the node counts, such as its retransmissions. The last one printed holds. */
export interface CounterLine {
  type: "counter";
  name: string;
  value: number;
}

/** The stack has taken a broadcast up, after whatever held it back. It is sent in the present view. */
export interface SentLine {
  type: "sent";
  id: string;
}

/** The node installs a view. One that does not list the node says that it has learnt that it is out. */
export interface ViewLine {
  type: "view";
  /** Counts from 1. */
  view: number;
  members: string[];
  /** A digest of the application's state as the view begins. */
  state?: string;
}

/** The node asks the group for a change of view. */
export interface RequestLine {
  type: "request";
  change: "add" | "remove";
  member: string;
}

/**
 * `checkpoint`: the application has saved all that it was delivered so far, and is about to commit. `commit`: that has
 * taken effect. `recovered`: a restarted node resumes at this checkpoint, or with 0 at the beginning.
 */
export interface CommitLine {
  type: "checkpoint" | "commit" | "recovered";
  /** Counts the node's commits from 1, across restarts. */
  number: number;
  /** A digest of the application's state, as saved or as recovered. */
  state?: string;
}

/** The node installs a view of a partitionable group. One that does not list the node says that it has left. */
export interface InstallLine {
  type: "install";
  /** Any id that no other view of the group has. */
  view: string;
  members: string[];
  /** Of each member, in the same order. Without them a name stands for any process of that node. */
  incarnations?: number[];
  /** If the workload has groups. */
  group?: string;
  /** A digest of the application's state as the view begins. */
  state?: string;
}

/** A server has run the operation with this id to its end. */
export interface ExecuteLine {
  type: "execute";
  id: string;
  result?: Json;
}

/** Anything that only the stack's own checks understand. */
export interface RecordLine {
  type: "record";
  kind: string;
  data?: Json;
}

/** These count only if the manifest's `reports` lists their kind. */
export type ProgressLine = SentLine | ViewLine | RequestLine | CommitLine | InstallLine | ExecuteLine | RecordLine;

export type LineFromNode =
  | ReadyLine
  | DeliverLine
  | CompleteLine
  | DetectedLine
  | RoleLine
  | CounterLine
  | ClockReadingLine
  | MisbehaveLine
  | ProgressLine;

/** What a driver knows of the node that it talks to. `listen` and `peers` have the client ports too. */
export interface DriverContext extends Omit<InitLine, "type"> {
  /** Aborts when the harness has given up on this call. */
  signal: AbortSignal;
}

/** The exports of a driver's module. It is loaded anew for each process of each node, so it may keep connections. */
export interface Driver {
  /** Performs one operation, and never repeats a write. Several may be under way. An exception means `unknown`. */
  perform(request: Request, context: DriverContext): Promise<Completion>;
  /** Called after the manifest's probe, until it resolves to true. It may create what the workload needs. */
  ready?(context: DriverContext): Promise<boolean>;
  /** The role that the node believes it has. It is polled in trials whose faults name a role. */
  role?(context: DriverContext): Promise<string | null>;
}
