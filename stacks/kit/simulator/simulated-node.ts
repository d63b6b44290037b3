import { crc32 } from "node:zlib";
import type {
  Delivery,
  Environment,
  NodeIndex,
  Report,
  Stack,
  StackFactory,
  Stream,
  StreamHandler,
} from "../environment.js";
import { EventQueue } from "../event-queue.js";
import { Queue } from "../queue.js";
import { NO_SKEW, type Skew, skewed } from "../skew.js";
import { declares, type NodeEvent, type SimulatedEvent } from "./history.js";
import type { Network } from "./network.js";
import { SimulatedDisk } from "./simulated-disk.js";
import { StreamEnd, type StreamOwner } from "./stream-end.js";

/** Sees each write before it leaves. Returns the bytes to send in its place. */
export type Interceptor = (to: NodeIndex, bytes: Buffer) => Buffer;

/** Sees each datagram before it leaves. Returns the bytes to send in its place, or nothing to lose it. */
export type DatagramInterceptor = (to: NodeIndex, bytes: Buffer, port: string) => Buffer | undefined;

/** What the nodes of one simulation share. */
export interface World {
  readonly names: string[];
  readonly firstMembers: NodeIndex[];
  readonly servers: NodeIndex[];
  readonly groups: Map<string, NodeIndex[]> | undefined;
  readonly params: Record<string, unknown>;
  readonly network: Network;
  readonly syncMs: number[] | undefined;
  /** The latest process of each node. */
  readonly nodes: SimulatedNode[];
  readonly history: SimulatedEvent[];
  readonly log: string[];
  restart(node: NodeIndex): void;
}

/** One process under the simulator, and the environment of its stack. */
export class SimulatedNode implements Environment, StreamOwner {
  readonly incarnation: number;
  readonly streams = new Set<StreamEnd>();
  /** They outlive the process, so an armed trigger also catches the next. */
  readonly interceptors: Set<Interceptor>;
  readonly datagramInterceptors: Set<DatagramInterceptor>;
  /** Each hears of a report just after it is made. They outlive the process too. */
  readonly observers: Set<(line: Report) => void>;
  readonly disk: SimulatedDisk;
  skew: Skew;
  stack: Stack | undefined;
  /** What the stack threw, if that is what ended the node. */
  failure: unknown;
  alive = true;
  deliveries = 0;
  /** Each role that the node has had, in order. */
  readonly roles: (string | null)[] = [];
  /** The ids of this node's broadcasts that it has not delivered. */
  readonly owed = new Set<string>();
  /** What it has reported that is no event of a history. */
  readonly answers: Extract<Report, { type: "complete" | "counter" | "misbehave" }>[] = [];

  private readonly events = new EventQueue();
  private readonly acceptors = new Map<string, (stream: Stream) => StreamHandler>();
  private readonly receivers = new Map<string, (bytes: Buffer) => void>();
  private readonly input = new Queue<(stack: Stack) => void>();
  private inputOpen = true;
  private broadcasts: number;
  /** As the harness does, the simulator skips the broadcasts of a node that has not reported being a member. */
  private readonly memberOf = new Set<string | undefined>();
  private pauses = 0;
  private readonly heldEvents: (() => void)[] = [];

  constructor(
    private readonly world: World,
    readonly self: NodeIndex,
    predecessor?: SimulatedNode,
  ) {
    this.incarnation = (predecessor?.incarnation ?? 0) + 1;
    this.interceptors = predecessor?.interceptors ?? new Set();
    this.datagramInterceptors = predecessor?.datagramInterceptors ?? new Set();
    this.observers = predecessor?.observers ?? new Set();
    this.disk =
      predecessor?.disk ??
      new SimulatedDisk(world.network.clock, world.network.random, () => world.nodes[self]!, world.syncMs?.[self]);
    this.skew = predecessor?.skew ?? NO_SKEW;
    this.broadcasts = predecessor?.broadcasts ?? 0;
    if (!declares(world.history, "views") && !declares(world.history, "partitionable-views"))
      this.memberOf.add(undefined);
  }

  get firstMembers(): readonly NodeIndex[] {
    return this.world.firstMembers;
  }

  get servers(): readonly NodeIndex[] {
    return this.world.servers;
  }

  get groups(): World["groups"] {
    return this.world.groups;
  }

  get nodes(): readonly string[] {
    return this.world.names;
  }

  get lans(): NodeIndex[][] | undefined {
    return this.world.network.topology?.lans;
  }

  get params(): Record<string, unknown> {
    return this.world.params;
  }

  get name(): string {
    return this.world.names[this.self]!;
  }

  /** Broadcasts that flow control has not let in yet. */
  get unreadInput(): number {
    return this.input.length;
  }

  boot(createStack: StackFactory): void {
    if (this.incarnation > 1) this.record({ type: "restart" });
    this.dispatch(() => {
      this.stack = createStack(this);
      this.stack.start();
    });
  }

  broadcast(size: number, commutes?: boolean, to?: NodeIndex[], group?: string): void {
    if (!this.alive || !this.memberOf.has(group)) return;
    const id = `${this.name}-${++this.broadcasts}`;
    const payload = Buffer.alloc(size, `${id} `);
    const marks = { ...(commutes && { commutes }), ...(to && { to: to.map((node) => this.nodes[node]!) }) };
    this.record({ type: "broadcast", id, crc: crc32(payload), ...marks, ...(group && { group }) });
    this.owed.add(id);
    this.feed((stack) => stack.onBroadcast(id, payload, commutes, to, group));
  }

  order(type: "join" | "leave", group?: string): void {
    this.record({ type, ...(group && { group }) });
    this.feed((stack) => (type === "join" ? stack.onJoin?.(group) : stack.onLeave?.(group)));
  }

  /** Like a line on stdin, it waits while flow control has closed the input. */
  feed(line: (stack: Stack) => void): void {
    this.input.push(line);
    this.readInput();
  }

  /** May come in the middle of a handler, which then runs on with no effect. */
  crash(): void {
    if (!this.alive) return;
    this.record({ type: "crash" });
    this.alive = false;
    this.disk.cutPower();
    for (const stream of this.streams) stream.close();
  }

  /** Returns the function that ends the pause. */
  pause(): () => void {
    this.pauses++;
    return () => {
      if (--this.pauses === 0) for (const event of this.heldEvents.splice(0)) this.dispatch(event);
    };
  }

  dispatch(event: () => void): void {
    if (!this.alive) return;
    if (this.pauses > 0) {
      this.heldEvents.push(event);
      return;
    }
    try {
      this.events.run(event);
    } catch (error) {
      if (this.alive) this.failure = error;
      this.crash();
    }
  }

  intercept(to: NodeIndex, written: Buffer): Buffer | undefined {
    let bytes = written;
    for (const interceptor of this.interceptors) if (this.alive) bytes = interceptor(to, bytes);
    return this.alive ? bytes : undefined;
  }

  clock(): number {
    return skewed(this.now(), this.skew);
  }

  now(): number {
    return this.world.network.clock.now;
  }

  after(delayMs: number, handler: () => void): void {
    this.world.network.clock.after(delayMs, () => this.dispatch(handler));
  }

  defer(handler: () => void): void {
    this.events.defer(handler);
  }

  listen(port: string, accept: (stream: Stream) => StreamHandler): void {
    this.acceptors.set(port, accept);
  }

  dial(port: string, peer: NodeIndex, handler: StreamHandler): Stream {
    const target = this.world.nodes[peer]!;
    const stream = StreamEnd.connect(this.world.network, this, target, (end) => target.accept(port, end));
    stream.handler = handler;
    return stream;
  }

  bind(port: string, onDatagram: (bytes: Buffer) => void): void {
    this.receivers.set(port, onDatagram);
  }

  sendDatagram(port: string, peer: NodeIndex, written: Buffer): void {
    let bytes: Buffer | undefined = written;
    for (const interceptor of this.datagramInterceptors)
      if (this.alive && bytes) bytes = interceptor(peer, bytes, port);
    if (!this.alive || !bytes) return;
    this.world.network.carryDatagram(this.self, peer, () => {
      const target = this.world.nodes[peer]!;
      target.dispatch(() => target.receivers.get(port)?.(bytes));
    });
  }

  deliver(id: string, payload: Buffer, _witness?: Delivery, group?: string): void {
    if (!this.alive) return;
    this.deliveries++;
    this.owed.delete(id);
    this.record({ type: "deliver", id, crc: crc32(payload), ...(group && { group }) });
  }

  report(line: Report): void {
    if (!this.alive) return;
    if ("members" in line)
      this.memberOf[line.members.includes(this.name) ? "add" : "delete"](
        line.type === "install" ? line.group : undefined,
      );
    if (line.type === "complete" || line.type === "counter" || line.type === "misbehave") this.answers.push(line);
    // A real node's line is fixed once it is printed.
    else this.record(line.type === "record" ? structuredClone(line) : line);
    for (const observer of this.observers) observer(line);
  }

  setInputOpen(open: boolean): void {
    this.inputOpen = open;
    if (open) this.world.network.clock.after(0, () => this.readInput());
  }

  setRole(role: string | null): void {
    if (this.alive && role !== (this.roles.at(-1) ?? null)) this.roles.push(role);
  }

  detected(reason: string): void {
    this.record({ type: "detected", reason });
  }

  log(text: string): void {
    if (this.alive) this.world.log.push(`${this.now().toFixed(1)} ${this.name} ${text}`);
  }

  record(event: NodeEvent): void {
    if (this.alive) this.world.history.push({ t: this.now(), node: this.name, ...event });
  }

  private accept(port: string, end: StreamEnd): void {
    const accept = this.acceptors.get(port);
    if (!this.alive || !accept) {
      end.close();
      return;
    }
    this.dispatch(() => {
      end.handler = accept(end);
    });
  }

  private readInput(): void {
    this.dispatch(() => {
      while (this.stack && this.inputOpen && this.input.length > 0) this.input.shift()!(this.stack);
    });
  }
}
