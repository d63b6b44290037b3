import type {
  CommitLine,
  ExecuteLine,
  InstallLine,
  Json,
  MembershipLine,
  RecordLine,
  Request,
  RequestLine,
  SentLine,
  ViewLine,
} from "../adapters/node-protocol.js";

/** The events of a history, the only input of checks and metrics. docs/histories.md describes the file. */

export const HISTORY_VERSION = 1;

export interface Tolerance {
  crashes: number | "minority" | "any";
  restarts: boolean;
  /** A node may also come back without its data. */
  wipes?: boolean;
}

/** A directed link: bytes flow from the first node to the second. */
export type Link = [from: string, to: string];

/** What a stack may report beside its deliveries. */
export const REPORT_KINDS = ["sends", "views", "commits", "partitionable-views", "executions", "records"] as const;
export type ReportKind = (typeof REPORT_KINDS)[number];

export interface HeaderEvent {
  type: "header";
  version: number;
  nodes: string[];
  claims?: string[];
  /** Without its kind here an event is passed over, for older histories may mean something else by its type. */
  reports?: ReportKind[];
  /** A broadcast's `to` counts. Older histories may mean something else by it. */
  multicast?: boolean;
  /** The members of the first view. Default: all nodes. */
  members?: string[];
  /** The nodes that execute calls. Default: all. */
  servers?: string[];
  /** The first members of each group, if there are several. It counts only beside `partitionable-views`. */
  groups?: Record<string, string[]>;
  /** What kind of object the operations act on, which gives the properties their meaning. Missing for broadcasts. */
  service?: string;
  /** The names of the properties and the model that came from modules. */
  modules?: string[];
  tolerates?: Tolerance;
  /** The bound of timeliness. */
  deliversWithinMs?: number;
  /** The campaign's, for the record. */
  network?: object;
  /** The faults as resolved from the seed. Fault events refer to them by position. */
  faults?: { type: string }[];
  /** How long the load was planned to last, from t = 0. */
  loadMs?: number;
  /** The campaign's `settle` and `lateness`. */
  settleMs?: number;
  latenessMs?: number;
  /** All traffic passed through the tap. */
  tapped?: boolean;
}

interface Timed {
  /** Milliseconds. In a recorded trial, 0 is the start of the load, after any warm-up. */
  t: number;
}

interface AtNode extends Timed {
  node: string;
}

interface AboutMessage extends AtNode {
  id: string;
  /** The payload's CRC-32. A history from elsewhere may give the payload itself, or neither. */
  crc?: number;
  payload?: string;
  group?: string;
}

export interface BroadcastEvent extends AboutMessage {
  type: "broadcast";
  /** When the load planned it. Latency counts from here. */
  due?: number;
  /** It conflicts only with broadcasts that do not commute. */
  commutes?: boolean;
  /** The nodes that are to deliver it, if the header has `multicast`. Default: all. */
  to?: string[];
}

export type SentEvent = AtNode & SentLine;
export type ViewEvent = AtNode & ViewLine;
export type RequestEvent = AtNode & RequestLine;
export type CommitEvent = AtNode & CommitLine;
export type InstallEvent = AtNode & InstallLine;
export type ExecuteEvent = AtNode & ExecuteLine;
export type RecordEvent = AtNode & RecordLine;
/** The harness told the node to. */
export type MembershipEvent = AtNode & MembershipLine;
export type ProgressEvent =
  | SentEvent
  | ViewEvent
  | RequestEvent
  | MembershipEvent
  | CommitEvent
  | InstallEvent
  | ExecuteEvent
  | RecordEvent
  | LateEvent;

export interface DeliverEvent extends AboutMessage {
  type: "deliver";
}

export interface InvokeEvent extends AtNode, Request {
  type: "invoke";
  /** When the load planned it. A final operation has none, and is not measured. */
  due?: number;
  /** How long it waited for a free client. */
  queuedMs?: number;
}

export interface CompleteEvent extends AtNode {
  type: "complete";
  id: string;
  outcome: "ok" | "failed" | "unknown";
  result?: Json;
  reason?: string;
  /** It failed on what the object held, as on a compare that did not match. So the node did its work. */
  declined?: boolean;
  /** It is `unknown` because the driver threw. */
  threw?: boolean;
  /** The harness stopped waiting: for an answer, or for a free client. */
  timedOut?: boolean;
}

/** An answer to an operation that was no longer under way. It is kept only beside `executions`. */
export interface LateEvent extends AtNode, Pick<CompleteEvent, "id" | "outcome" | "result" | "reason"> {
  type: "late";
}

/** The load and the faults are over. The operations that begin after the last of these are the final ones. */
export interface ClosingEvent extends Timed {
  type: "closing";
}

export interface CrashEvent extends AtNode {
  type: "crash";
  signal?: string;
  code?: number;
  /** A fault ended the node, rather than the node ending itself. */
  injected?: boolean;
  /** The last lines of the log of a node that ended itself. */
  log?: string;
}

export interface LifecycleEvent extends AtNode {
  type: "ready" | "restart";
  /** The node restarts with an empty data folder. */
  wiped?: boolean;
}

/** The role that the node says it has from now on; null for none. */
export interface RoleEvent extends AtNode {
  type: "role";
  role: string | null;
}

/** `detected` is the node's own report; `garbage` is output that breaks the node protocol; `note` is for people. */
export interface RemarkEvent extends AtNode {
  type: "detected" | "garbage" | "note";
  reason: string;
}

export type Evidence = Record<string, string | number | boolean>;

export interface FaultEvent extends Timed {
  type: "fault";
  /** Position in the header's `faults`. */
  fault: number;
  /**
   * `trigger` is the event that the fault waited for; `aim` gives the node that a role stood for; `effect` is the
   * evidence that the fault did something; `miss` says why it could not; `activation` says what became of a flipped
   * location.
   */
  phase: "trigger" | "aim" | "start" | "effect" | "miss" | "activation" | "end";
  node?: string;
  /**
   * The effect makes `node` a target: paused for good, damaged by a flip or a corruption, or faulty in another way.
   * `faulty` may also stand on the `start`, and then counts once the fault has an effect.
   */
  leaves?: "paused" | "damaged" | "faulty";
  /** The links that are cut from this `start` to the fault's `end`. */
  cuts?: Link[];
  /** Links that the fault leaves neither cut nor working, unless it has an `end`: they flap, or lose one type. */
  impairs?: Link[];
  evidence?: Evidence;
}

/** Messages of one type. A raw stream has only bytes. */
export interface Traffic {
  messages?: number;
  bytes: number;
}

/** What a node used and counted after the warm-up. It comes once, at the end of a trial. */
export interface UsageEvent extends AtNode {
  type: "usage";
  /** Missing if a process of the node died unasked, or the system does not tell. */
  cpuMs?: number;
  peakBytes?: number;
  counters?: Record<string, number>;
  /** By type, in a tapped trial. */
  sent?: Record<string, Traffic>;
}

/** One rate that a search tried, from `t` on. */
export interface ProbeEvent extends Timed {
  type: "probe";
  lastsMs: number;
  rate: number;
  throughput: number;
  /** At the search's percentile. Missing if too many messages were undelivered to have one. */
  latencyMs?: number;
  kept: boolean;
  /** If its backlog did not drain, the search ended there, with no result. */
  drained: boolean;
  /** The load itself was late by over half of the bound. */
  hostLate: boolean;
}

/** The harness or the host failed during the trial. */
export interface ErrorEvent extends Timed {
  type: "error";
  reason: string;
}

export interface EndEvent extends Timed {
  type: "end";
  by: "quiet" | "deadline" | "failure";
  /** Under a bound on deliveries, the longest time for which the host held up the harness's own timers. */
  stalledMs?: number;
  /** All that the nodes printed before this time is in the history. After it, one node's lines may be missing beside another's. */
  readUntil?: number;
}

export type LoadEvent =
  BroadcastEvent | SentEvent | DeliverEvent | InvokeEvent | CompleteEvent | ExecuteEvent | LateEvent;
export type NodeEvent = LoadEvent | ProgressEvent | CrashEvent | LifecycleEvent | RoleEvent | RemarkEvent;
export type TrialEvent = NodeEvent | FaultEvent | UsageEvent | ProbeEvent | ClosingEvent | ErrorEvent | EndEvent;
export type HistoryEvent = HeaderEvent | TrialEvent;

/** Older histories may mean something else by `groups`, and by an event's `group`. */
export function hasGroups(
  header: HeaderEvent | undefined,
): header is HeaderEvent & Required<Pick<HeaderEvent, "groups">> {
  return header?.groups !== undefined && header.reports?.includes("partitionable-views") === true;
}

/** Undefined for the one group. */
export function groupOf(event: ViewEvent | InstallEvent): string | undefined {
  return event.type === "install" ? event.group : undefined;
}

/** These are the many, and nothing waits for any one of them. */
export function isLoadEvent(event: TrialEvent): event is LoadEvent {
  return "id" in event;
}

/** Whether the node did its work, so that the operation has a latency. */
export function isAnswered({ outcome, declined }: Pick<CompleteEvent, "outcome" | "declined">): boolean {
  return outcome === "ok" || declined === true;
}
