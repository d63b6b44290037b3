import type { Socket } from "node:net";
import { codeOf } from "../../errors.js";
import { now, setAlarm } from "../clock.js";
import { MessageAssembler } from "./message-assembler.js";
import { type Exit, MessagePath } from "./message-path.js";
import type { Direction } from "./outbound.js";
import { departureOf, isPrompt, type NamedPort, type Timing } from "./transit.js";

/** About a TCP window: a delayed link keeps this much in flight before it pushes back on the sender. */
const MAX_QUEUED_BYTES = 4 << 20;
const AT_ONCE: Timing = { since: 0, delayMs: 0, caps: [] };

/** The end of the stream, and then of the connection, wait their turn like any bytes. */
type Item = Buffer | "end" | "close" | "reset";

/** What the socket has taken goes out first. One that has begun to close can no longer be reset. */
function reset(socket: Socket): void {
  if (socket.destroyed) return;
  if (socket.writableEnded) socket.destroySoon();
  else if (socket.writableLength === 0) socket.resetAndDestroy();
  else socket.write("", () => reset(socket));
}

/** One direction of a TCP connection. Unless a rule says otherwise, bytes keep their order; a cut loses none. */
export class StreamPipe {
  readonly #source: Socket;
  readonly #sink: Socket;
  readonly #direction: Direction;
  readonly #queue: { item: Item; timing: Timing }[] = [];
  #queuedBytes = 0;
  #cancelAlarm: (() => void) | undefined;
  #isOver = false;

  constructor(source: Socket, sink: Socket, direction: Direction, port: NamedPort) {
    this.#source = source;
    this.#sink = sink;
    this.#direction = direction;
    const { rules, to } = direction;
    const path = rules && new MessagePath(rules, to, port);
    const exit: Exit = {
      admits: () => !this.#isOver,
      send: (transit) => {
        if (transit.resets) this.#send("reset", transit);
        for (let time = 0; time < transit.times; time++) this.#send(transit.bytes, transit);
      },
    };
    const sendInTurn = (item: Item): void => {
      if (!path || path.isIdle) this.#send(item, AT_ONCE);
      else path.inTurn(typeof item === "string" ? undefined : item, () => this.#send(item, AT_ONCE));
    };
    const assembler = new MessageAssembler(port.framing, {
      wantsMessages: () => path !== undefined && !path.isIdle,
      plain: sendInTurn,
      message: (message) => path!.message(message, exit),
    });
    const finish = (item: Item): void => {
      assembler.release();
      sendInTurn(item);
    };
    const unwatch = rules?.watch(() => {
      path!.onFaultEnded();
      if (path!.isIdle) assembler.release();
      this.#drain();
    });
    const count = rules?.traffic.streamOn(port);
    source.on("data", (chunk: Buffer) => {
      assembler.push(chunk);
      count?.(chunk);
      if (this.#mustPushBack()) source.pause();
    });
    source.on("end", () => finish("end"));
    source.on("close", () => finish(codeOf(source.errored) === "ECONNRESET" ? "reset" : "close"));
    sink.on("drain", () => this.#drain());
    sink.on("close", () => {
      this.#isOver = true;
      unwatch?.();
      path?.close();
      this.#cancelAlarm?.();
      this.#queue.length = 0;
      this.#queuedBytes = 0;
    });
  }

  #isCut(): boolean {
    return this.#direction.rules?.isCut(this.#direction.to) ?? false;
  }

  #mustPushBack(): boolean {
    if (this.#sink.writableNeedDrain || this.#sink.destroyed || this.#queuedBytes > MAX_QUEUED_BYTES) return true;
    return this.#direction.rules?.gate.isFull ?? false;
  }

  #send(item: Item, timing: Timing): void {
    if (this.#isOver || this.#sink.destroyed) return;
    if (item === "reset") this.#isOver = true;
    const isCut = this.#isCut();
    if (this.#queue.length === 0 && isPrompt(timing) && !isCut) {
      this.#write(item);
      return;
    }
    const length = typeof item === "string" ? 0 : item.length;
    if (isCut) this.#direction.rules?.countBlocked(this.#direction.to, length);
    this.#queue.push({ item, timing });
    this.#queuedBytes += length;
    if (this.#queue.length === 1) this.#drain();
  }

  #drain(): void {
    this.#cancelAlarm?.();
    this.#cancelAlarm = undefined;
    if (this.#isCut()) return;
    const time = now();
    const waiting = this.#queue.findIndex(({ timing }) => departureOf(timing) > time);
    this.#sink.cork();
    for (const { item } of this.#queue.splice(0, waiting === -1 ? this.#queue.length : waiting)) {
      if (typeof item !== "string") this.#queuedBytes -= item.length;
      this.#write(item);
    }
    this.#sink.uncork();
    const [next] = this.#queue;
    if (next) this.#cancelAlarm = setAlarm(departureOf(next.timing), () => this.#drain());
    if (!this.#mustPushBack()) this.#source.resume();
  }

  #write(item: Item): void {
    if (typeof item !== "string") {
      if (this.#sink.writable) this.#sink.write(item);
    } else if (item === "end") this.#sink.end();
    else if (item === "close") this.#sink.destroySoon();
    else for (const socket of [this.#sink, this.#source]) reset(socket);
  }
}
