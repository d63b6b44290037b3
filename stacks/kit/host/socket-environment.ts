import { createSocket, type Socket as DatagramSocket } from "node:dgram";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import type { InitLine } from "../../../harness/adapters/node-protocol.js";
import {
  type Delivery,
  type Environment,
  Halt,
  type NodeIndex,
  type Report,
  type Stream,
  type StreamHandler,
} from "../environment.js";
import { EventQueue } from "../event-queue.js";
import { NO_SKEW, type Skew, skewed } from "../skew.js";
import { type Address, addressOf, Resolver } from "./addresses.js";
import { FolderDisk } from "./folder-disk.js";
import type { LineWriter } from "./line-writer.js";
import { SocketStream } from "./socket-stream.js";

export interface Application {
  output: LineWriter;
  setInputOpen(open: boolean): void;
  log(text: string): void;
}

/** The real world: TCP, UDP and the system's clock. It lasts as long as the process, and catches no exception. */
export class SocketEnvironment implements Environment {
  readonly self: NodeIndex;
  readonly nodes: readonly string[];
  readonly firstMembers: readonly NodeIndex[];
  readonly servers: readonly NodeIndex[];
  readonly groups: Map<string, NodeIndex[]> | undefined;
  readonly lans: NodeIndex[][] | undefined;
  readonly incarnation: number;
  readonly params: Readonly<Record<string, unknown>>;
  readonly disk: FolderDisk;

  private readonly events = new EventQueue();
  private readonly resolver = new Resolver();
  private readonly datagramSockets = new Map<string, DatagramSocket>();
  private readonly opening: Promise<unknown>[] = [];
  private skew = NO_SKEW;
  private role: string | null = null;

  constructor(
    private readonly init: InitLine,
    private readonly application: Application,
  ) {
    this.self = init.nodes.indexOf(init.node);
    if (this.self < 0) throw new Halt(`the init line does not list ${init.node} among the nodes`);
    this.nodes = init.nodes;
    this.firstMembers = this.indicesOf(init.members ?? init.nodes);
    this.servers = this.indicesOf(init.servers ?? init.nodes);
    this.groups = init.groups && new Map(Object.entries(init.groups).map(([name, set]) => [name, this.indicesOf(set)]));
    this.lans = init.lans && Object.values(init.lans).map((lan) => this.indicesOf(lan));
    this.incarnation = init.incarnation;
    this.params = init.params;
    this.disk = new FolderDisk(init.dataDir, this.dispatch);
  }

  /** Settles when every port that the stack asked for is open. */
  async listening(): Promise<void> {
    await Promise.all(this.opening);
  }

  readonly dispatch = (event: () => void): void => this.events.run(event);

  indicesOf(names: string[]): NodeIndex[] {
    return names.map((name) => this.init.nodes.indexOf(name));
  }

  setClock(skew: Skew): void {
    this.skew = skew;
    this.application.output.write({ type: "clock", reading: this.clock() });
  }

  clock(): number {
    return skewed(Number(process.hrtime.bigint()) / 1e6, this.skew);
  }

  now(): number {
    return performance.now();
  }

  after(delayMs: number, handler: () => void): void {
    setTimeout(this.dispatch, delayMs, handler);
  }

  defer(handler: () => void): void {
    this.events.defer(handler);
  }

  listen(port: string, accept: (stream: Stream) => StreamHandler): void {
    const server = createServer((socket) => {
      const stream = new SocketStream(socket);
      this.dispatch(() => stream.attach(accept(stream), this.dispatch));
    });
    this.opening.push(once(server, "listening"));
    server.listen(addressOf(this.init.listen, port));
  }

  dial(port: string, peer: NodeIndex, handler: StreamHandler): Stream {
    const address = this.peerAddress(port, peer);
    if (!address) return this.failedDial(handler);
    const stream = new SocketStream(connect(address));
    stream.attach(handler, this.dispatch);
    return stream;
  }

  bind(port: string, onDatagram: (bytes: Buffer) => void): void {
    const address = addressOf(this.init.listen, port);
    const socket = createSocket(`udp${this.family(port)}`, (bytes) => this.dispatch(() => onDatagram(bytes)));
    this.datagramSockets.set(port, socket);
    this.opening.push(once(socket, "listening").then(() => onDatagramPortOpen(socket)));
    socket.bind(address.port, address.host);
  }

  sendDatagram(port: string, peer: NodeIndex, bytes: Buffer): void {
    const socket = this.datagramSockets.get(port);
    if (!socket) throw new Error(`the port ${port} must be bound before datagrams are sent from it`);
    const address = this.peerAddress(port, peer);
    if (address) socket.send(bytes, address.port, address.host);
  }

  deliver(id: string, payload: Buffer, witness?: Delivery, group?: string): void {
    this.application.output.deliver(id, payload, witness, group);
  }

  report(line: Report): void {
    const { output } = this.application;
    if (line.type === "sent" || line.type === "complete") output.writeSoon(line);
    else output.write(line);
  }

  setInputOpen(open: boolean): void {
    this.application.setInputOpen(open);
  }

  setRole(role: string | null): void {
    if (role === this.role) return;
    this.role = role;
    this.application.output.write({ type: "role", role });
  }

  detected(reason: string): void {
    this.application.output.write({ type: "detected", reason });
  }

  log(text: string): void {
    this.application.log(`${this.now().toFixed(1)} ms: ${text}`);
  }

  private family(port: string): 4 | 6 {
    return this.init.listen[port]?.startsWith("[") ? 6 : 4;
  }

  private peerAddress(port: string, peer: NodeIndex): Address | undefined {
    const address = addressOf(this.init.peers[this.nodes[peer]!], port);
    const host = this.resolver.resolve(address.host, this.family(port));
    return host === undefined ? undefined : { host, port: address.port };
  }

  private failedDial(handler: StreamHandler): Stream {
    const failure = setImmediate(this.dispatch, () => handler.onClose());
    return { write: () => {}, close: () => clearImmediate(failure) };
  }
}

function onDatagramPortOpen(socket: DatagramSocket): void {
  // From now on an error only means a lost datagram.
  socket.on("error", () => {});
  try {
    // The usual buffer overflows after a hundred datagrams, when a node is off the processor for a moment.
    socket.setRecvBufferSize(4 * 1024 * 1024);
  } catch {
    // Linux grants what it can, and other systems refuse. The usual buffer then stays.
  }
}
