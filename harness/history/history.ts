import { crc32 } from "node:zlib";
import { InputError } from "../errors.js";
import { quote } from "../input/wording.js";
import type {
  BroadcastEvent,
  CompleteEvent,
  CrashEvent,
  DeliverEvent,
  ErrorEvent,
  FaultEvent,
  HeaderEvent,
  HistoryEvent,
  InvokeEvent,
  ProbeEvent,
  ProgressEvent,
  RemarkEvent,
  SentEvent,
  UsageEvent,
} from "./events.js";
import { hasGroups, isAnswered } from "./events.js";
import type { Operation } from "./operation.js";
import { isDeclared } from "./progress-fields.js";

/** Stands for a missing message or CRC in the numeric columns. */
export const NONE = -1;

const MAX_NODES = 10_000;
/** A Map holds little more. */
const MAX_IDS = 16_000_000;

/** An event of a process, with the lengths that its lists had then. */
export interface Mark<Event = Exclude<ProgressEvent, SentEvent>> {
  event: Event;
  delivered: number;
  broadcast: number;
  sent: number;
}

/** What one process did, from its start or restart to its end. Messages are numbers; see {@link Messages}. */
export interface Incarnation {
  node: NodeRecord;
  number: number;
  delivered: number[];
  deliveredAt: number[];
  deliveredCrc: number[];
  /** By position in `delivered`: the group in which the node says that it delivered. */
  deliveredIn?: Map<number, string>;
  broadcast: number[];
  /** The broadcasts that the stack said it had taken up, and when. */
  sent: number[];
  takenUpAt: number[];
  marks: Mark[];
  /** For a part of a process's life: its name in a sentence, and what came to it by state transfer. */
  label?: string;
  inherited?: ArrayLike<number>;
  crash?: CrashEvent;
  /** Missing for a node's first process. */
  restartedAt?: number;
  /** It began without the data of the one before. */
  wiped: boolean;
}

export interface NodeRecord {
  name: string;
  incarnations: Incarnation[];
  /** The last of `incarnations`. */
  latest: Incarnation;
}

/** One column per fact, indexed by a message's number, so that a million events cost no million objects. */
export interface Messages {
  id: string[];
  /** Undefined for an id that nobody broadcast. */
  sender: (Incarnation | undefined)[];
  /** Position in `sender.broadcast`. */
  ordinal: number[];
  /** How many deliveries the sender had made before it broadcast the message. */
  deliveredBefore: number[];
  crc: number[];
  due: number[];
  sentAt: number[];
  commutes: boolean[];
  /** The destinations of the messages that are not for all. */
  to: Map<number, string[]>;
  /** Empty unless there are several groups. A message is then for all nodes that were ever told to be in its group. */
  group: Map<number, string>;
}

export function hasSubsets({ to }: Messages): boolean {
  return to.size > 0;
}

export function isFor({ to }: Messages, message: number, node: string): boolean {
  return to.size === 0 || (to.get(message)?.includes(node) ?? true);
}

export type RecordedOperation = Operation &
  Pick<CompleteEvent, "declined" | "threw" | "timedOut"> & {
    /** Beside `executions`: the process that was asked, and how many marks it had made when it answered. */
    incarnation?: number;
    marksBefore?: number;
  };

function crcOf(event: BroadcastEvent | DeliverEvent): number {
  return event.crc ?? (event.payload === undefined ? NONE : crc32(event.payload));
}

/**
 * A history, arranged for checks and metrics. It takes events one at a time, in each node's own order.
 * An operation of the load is also a message that its own node delivers by answering, so one set of timings serves both.
 */
export class History {
  header: HeaderEvent | undefined;
  readonly nodes = new Map<string, NodeRecord>();
  readonly messages: Messages = {
    id: [],
    sender: [],
    ordinal: [],
    deliveredBefore: [],
    crc: [],
    due: [],
    sentAt: [],
    commutes: [],
    to: new Map(),
    group: new Map(),
  };
  readonly operations: RecordedOperation[] = [];
  readonly faults: FaultEvent[] = [];
  readonly remarks: RemarkEvent[] = [];
  readonly errors: ErrorEvent[] = [];
  readonly usage: UsageEvent[] = [];
  readonly probes: ProbeEvent[] = [];
  /** When the final operations began. */
  closedAt: number | undefined;
  endedAt: number | undefined;
  stalledMs = 0;
  readUntil: number | undefined;
  /** The trial was cut short, so what is undelivered proves nothing. */
  cutShort = false;
  readonly #namesByLowerCase = new Map<string, string>();
  readonly #numbers = new Map<string, number>();
  readonly #nodesByGroup = new Map<string, string[]>();
  readonly #operationsById = new Map<string, RecordedOperation>();

  add(event: HistoryEvent): void {
    switch (event.type) {
      case "deliver":
        this.#deliver(event);
        break;
      case "invoke":
        this.#invoke(event);
        break;
      case "complete":
        this.#complete(event);
        break;
      case "closing":
        this.closedAt = Math.max(event.t, this.closedAt ?? -Infinity);
        break;
      case "broadcast":
        this.#broadcast(event);
        break;
      case "crash":
        this.#node(event.node).latest.crash = event;
        break;
      case "restart":
        beginIncarnation(this.#node(event.node), event.wiped === true);
        this.#node(event.node).latest.restartedAt = event.t;
        break;
      case "ready":
        this.#node(event.node);
        break;
      case "detected":
      case "garbage":
      case "note":
        this.#node(event.node);
        this.remarks.push(event);
        break;
      case "fault":
        this.faults.push(event);
        break;
      case "error":
        this.errors.push(event);
        break;
      case "usage":
        this.usage.push(event);
        break;
      case "probe":
        this.probes.push(event);
        break;
      case "end":
        this.endedAt = event.t;
        this.stalledMs = Number(event.stalledMs) || 0;
        this.readUntil = event.readUntil ?? undefined;
        this.cutShort = event.by === "failure";
        break;
      case "header":
        if (this.header || this.nodes.size > 0) {
          throw new InputError("a header may only be the first line. Keep one trial per history.");
        }
        for (const name of new Set(event.nodes)) this.#addNode(name);
        this.header = event;
        for (const [group, members] of Object.entries(hasGroups(event) ? event.groups : {}))
          this.#nodesByGroup.set(group, [...members]);
        break;
      case "role":
        break;
      default:
        if (isDeclared(event.type, this.header?.reports)) this.#progress(event);
    }
  }

  get #hasExecutions(): boolean {
    return isDeclared("execute", this.header?.reports);
  }

  #progress(event: ProgressEvent): void {
    const incarnation = this.#node(event.node).latest;
    const { delivered, broadcast, sent, takenUpAt, marks } = incarnation;
    const joined = event.type === "join" && this.#nodesByGroup.get(event.group!);
    if (joined && !joined.includes(event.node)) joined.push(event.node);
    if (event.type !== "sent") {
      marks.push({ event, delivered: delivered.length, broadcast: broadcast.length, sent: sent.length });
      return;
    }
    const message = this.#numbers.get(event.id);
    if (message === undefined || this.messages.sender[message] !== incarnation) return;
    sent.push(message);
    takenUpAt.push(event.t);
  }

  #deliver(event: DeliverEvent): void {
    const incarnation = this.#node(event.node).latest;
    if (event.group !== undefined && this.#nodesByGroup.size > 0) {
      incarnation.deliveredIn ??= new Map();
      incarnation.deliveredIn.set(incarnation.delivered.length, event.group);
    }
    incarnation.delivered.push(this.#number(event.id));
    incarnation.deliveredAt.push(event.t);
    incarnation.deliveredCrc.push(crcOf(event));
  }

  #invoke({ t, node, id, f, key, value, due, queuedMs = 0 }: InvokeEvent): void {
    if (this.#operationsById.has(id)) {
      throw new InputError(`${quote(id)} is invoked a second time. Give each operation its own id.`);
    }
    const operation: RecordedOperation = {
      id,
      node: this.#node(node).name,
      f,
      key,
      value,
      outcome: "unknown",
      invokedAt: t,
    };
    if (this.#hasExecutions) operation.incarnation = this.#node(node).latest.number;
    refuseTooManyIds(this.operations.push(operation));
    this.#operationsById.set(id, operation);
    if (due !== undefined) this.#broadcast({ type: "broadcast", t: t - queuedMs, node, id, due });
  }

  #complete(event: CompleteEvent): void {
    const { t, node, id, outcome, result, reason, declined, threw } = event;
    const operation = this.#operationsById.get(id);
    if (operation?.node !== node || operation.completedAt !== undefined) {
      throw new InputError(`${quote(id)} is not under way at ${node}. Put one "invoke" before each "complete".`);
    }
    if (t < operation.invokedAt) {
      throw new InputError(`${quote(id)} completes before it is invoked. Stamp all events with one monotonic clock.`);
    }
    Object.assign(operation, { outcome, result, reason, declined, threw, completedAt: t });
    if (this.#hasExecutions)
      Object.assign(operation, { timedOut: event.timedOut, marksBefore: this.#node(node).latest.marks.length });
    if (isAnswered(event) && this.#numbers.has(id)) this.#deliver({ type: "deliver", t, node, id });
  }

  #broadcast(event: BroadcastEvent): void {
    const { messages } = this;
    const sender = this.#node(event.node).latest;
    const message = this.#number(event.id);
    if (messages.sender[message]) {
      throw new InputError(`${quote(event.id)} is broadcast a second time. Give each broadcast its own id.`);
    }
    messages.sender[message] = sender;
    messages.ordinal[message] = sender.broadcast.push(message) - 1;
    messages.deliveredBefore[message] = sender.delivered.length;
    messages.crc[message] = crcOf(event);
    messages.due[message] = event.due ?? event.t;
    messages.sentAt[message] = event.t;
    messages.commutes[message] = event.commutes === true;
    if (event.to && this.header?.multicast) messages.to.set(message, event.to);
    const inGroup = event.group !== undefined && this.#nodesByGroup.get(event.group);
    if (!inGroup) return;
    messages.to.set(message, inGroup);
    messages.group.set(message, event.group!);
  }

  #number(id: string): number {
    const known = this.#numbers.get(id);
    if (known !== undefined) return known;
    const { messages } = this;
    const message = messages.id.push(id) - 1;
    refuseTooManyIds(messages.id.length);
    messages.sender.push(undefined);
    messages.ordinal.push(NONE);
    messages.deliveredBefore.push(0);
    messages.crc.push(NONE);
    messages.due.push(Number.NaN);
    messages.sentAt.push(Number.NaN);
    messages.commutes.push(false);
    this.#numbers.set(id, message);
    return message;
  }

  #node(name: string): NodeRecord {
    const known = this.nodes.get(name);
    if (known) return known;
    const alike = this.#namesByLowerCase.get(name.toLowerCase());
    if (alike !== undefined) {
      const cure = `Spell a node in one way or, if they are two, name both in the header's "nodes".`;
      throw new InputError(`the nodes ${quote(name)} and ${quote(alike)} differ only in letter case. ${cure}`);
    }
    if (this.header) {
      throw new InputError(`the header does not name the node ${quote(name)}. Add it to the header's "nodes".`);
    }
    return this.#addNode(name);
  }

  #addNode(name: string): NodeRecord {
    if (this.nodes.size === MAX_NODES) {
      throw new InputError('the history names over 10,000 nodes. Check that "node" is the name of a node.');
    }
    this.#namesByLowerCase.set(name.toLowerCase(), name);
    const node = { name, incarnations: [] } as unknown as NodeRecord;
    beginIncarnation(node, false);
    this.nodes.set(name, node);
    return node;
  }
}

function refuseTooManyIds(ids: number): void {
  if (ids > MAX_IDS) throw new InputError("the history has over 16 million messages or operations. Split it.");
}

function beginIncarnation(node: NodeRecord, wiped: boolean): void {
  const number = node.incarnations.length + 1;
  node.latest = {
    node,
    number,
    delivered: [],
    deliveredAt: [],
    deliveredCrc: [],
    broadcast: [],
    sent: [],
    takenUpAt: [],
    marks: [],
    crash: undefined,
    wiped,
  };
  node.incarnations.push(node.latest);
}

/** For events that the harness made itself; `read-history.ts` takes anyone else's. */
export function historyOf(events: Iterable<HistoryEvent>): History {
  const history = new History();
  for (const event of events) history.add(event);
  return history;
}
