import type { Environment, NodeIndex, Report, Stream, StreamHandler } from "../environment.js";
import { EventQueue } from "../event-queue.js";
import type { Effect, StreamHandle } from "./effect.js";

export type Remarks = Pick<Environment, "detected" | "log" | "setRole">;

/** The environment of one half of a self-checking pair. It records what the stack asks for, and does none of it. */
export class Replica implements Environment {
  readonly self: NodeIndex;
  readonly nodes: readonly string[];
  readonly firstMembers: readonly NodeIndex[];
  readonly servers: readonly NodeIndex[];
  readonly incarnation: number;
  readonly params: Readonly<Record<string, unknown>>;

  private readonly events = new EventQueue();
  private effects: Effect[] = [];
  private time = 0;

  /** Remarks promise nothing to anybody, so they pass unchecked, even from a handler that goes on to throw. */
  constructor(
    env: Environment,
    private readonly remarks?: Remarks,
  ) {
    this.self = env.self;
    this.nodes = [...env.nodes];
    this.firstMembers = [...env.firstMembers];
    this.servers = [...env.servers];
    this.incarnation = env.incarnation;
    this.params = env.params;
  }

  /** Handles an event and all that it causes, with the clock standing at `time`. */
  run(time: number, handler: () => void): Effect[] {
    this.time = time;
    this.events.run(handler);
    const { effects } = this;
    this.effects = [];
    return effects;
  }

  streamFor(handle: StreamHandle): Stream {
    return {
      write: (bytes) => this.effects.push({ type: "write", handle, bytes }),
      close: () => this.effects.push({ type: "close", handle }),
    };
  }

  now(): number {
    return this.time;
  }

  after(delayMs: number, handler: () => void): void {
    this.effects.push({ type: "after", delayMs, handler });
  }

  defer(handler: () => void): void {
    this.events.defer(handler);
  }

  listen(port: string, accept: (stream: Stream) => StreamHandler): void {
    this.effects.push({ type: "listen", port, accept });
  }

  dial(port: string, peer: NodeIndex, handler: StreamHandler): Stream {
    const handle: StreamHandle = {};
    this.effects.push({ type: "dial", port, peer, handle, handler });
    return this.streamFor(handle);
  }

  bind(port: string, onDatagram: (bytes: Buffer) => void): void {
    this.effects.push({ type: "bind", port, onDatagram });
  }

  sendDatagram(port: string, peer: NodeIndex, bytes: Buffer): void {
    this.effects.push({ type: "sendDatagram", port, peer, bytes });
  }

  deliver(id: string, payload: Buffer): void {
    this.effects.push({ type: "deliver", id, payload });
  }

  report(line: Report): void {
    this.effects.push({ type: "report", line });
  }

  setInputOpen(open: boolean): void {
    this.effects.push({ type: "setInputOpen", open });
  }

  setRole(role: string | null): void {
    this.remarks?.setRole(role);
  }

  detected(reason: string): void {
    this.remarks?.detected(reason);
  }

  log(text: string): void {
    this.remarks?.log(text);
  }
}
