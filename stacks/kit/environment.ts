import type {
  CompleteLine,
  CounterLine,
  MisbehaveLine,
  ProgressLine,
  Request,
} from "../../harness/adapters/node-protocol.js";
import type { Disk } from "./storage/disk.js";

/** A node's place in `Environment.nodes`: 0 for n1, 1 for n2, and so on. */
export type NodeIndex = number;

/** One end of a byte stream. */
export interface Stream {
  /** The bytes must not change afterwards. Writing before the connection is up is allowed. */
  write(bytes: Buffer): void;
  /** Drops the connection, perhaps with bytes in flight. This end's handler hears nothing more. */
  close(): void;
}

export interface StreamHandler {
  /** The next bytes, cut at any boundary. */
  onData(bytes: Buffer): void;
  /** The dial failed, or the other end or the network ended the connection. */
  onClose(): void;
}

export interface Delivery {
  id: string;
  payload: Buffer;
}

/** A line of the node protocol that a stack prints as it stands. */
export type Report = ProgressLine | CompleteLine | CounterLine | MisbehaveLine;

/**
 * All that a protocol module knows of the world. Sockets and the simulator both provide it.
 * No method calls a handler before it returns, and one handler runs at a time.
 */
export interface Environment {
  readonly self: NodeIndex;
  /** The names of all nodes, in the same order everywhere. */
  readonly nodes: readonly string[];
  /** The members of the first view. In a fixed group, all nodes. */
  readonly firstMembers: readonly NodeIndex[];
  /** The nodes that execute calls: all, unless the workload names some. */
  readonly servers: readonly NodeIndex[];
  /** The first members of each group, if the workload has several. */
  readonly groups?: ReadonlyMap<string, readonly NodeIndex[]>;
  readonly incarnation: number;
  readonly params: Readonly<Record<string, unknown>>;
  /** The halves of a self-checking pair have none. */
  readonly disk?: Disk;

  /** The nodes of each LAN, if the campaign has a network. Only the outermost environment has them. */
  readonly lans?: readonly (readonly NodeIndex[])[];

  /** The time in milliseconds that all nodes share, but for faults. It may jump. Only the outermost environment has it. */
  clock?(): number;
  /** Monotonic time in milliseconds. */
  now(): number;
  after(delayMs: number, handler: () => void): void;
  /** Runs the handler after the present one and those deferred earlier, before any new input. */
  defer(handler: () => void): void;

  /** Accepts streams on one of the manifest's TCP ports. Call it while the stack is being constructed. */
  listen(port: string, accept: (stream: Stream) => StreamHandler): void;
  dial(port: string, peer: NodeIndex, handler: StreamHandler): Stream;
  /** Receives on one of the manifest's UDP ports. Call it while the stack is being constructed. */
  bind(port: string, onDatagram: (bytes: Buffer) => void): void;
  sendDatagram(port: string, peer: NodeIndex, bytes: Buffer): void;

  /** A `witness` is the same delivery, worked out separately. If the two differ on their way out, the node ends. */
  deliver(id: string, payload: Buffer, witness?: Delivery, group?: string): void;
  /** Keeps its place among the deliveries. All but `sent` and `complete` are out before the call returns. */
  report(line: Report): void;
  /** Stops or resumes the application's broadcasts. A few that were already read may still come. */
  setInputOpen(open: boolean): void;
  /** The role that the node now believes it has, at first none. Only a change is reported. */
  setRole(role: string | null): void;
  /** Reports bad input at once, so that the report gets out even if the node then dies. */
  detected(reason: string): void;
  log(text: string): void;
}

/** The modules of one node, wired together. */
export interface Stack {
  /** Called once, when every port is listening. */
  start(): void;
  /** `to` comes only to a stack whose manifest takes multicast. It includes this node. */
  onBroadcast(id: string, payload: Buffer, commutes?: boolean, to?: NodeIndex[], group?: string): void;
  onJoin?(group?: string): void;
  onLeave?(group?: string): void;
  /** The stack is to act in this faulty way, or correctly again. It reports `misbehave` when it first does so. */
  onMisbehave?(as: string | null): void;
  /** A client's operation, which the stack answers by reporting `complete`. */
  onInvoke?(request: Request): void;
}

export type StackFactory = (env: Environment) => Stack;

/** Thrown by a module to end its node on purpose. Any other exception ends it too, with a stack trace. */
export class Halt extends Error {
  override readonly name = "Halt";
}
