import type { Socket } from "node:net";
import type { Port } from "../../campaign/manifest-schema.js";
import { now, setAlarm } from "../clock.js";
import { MessageAssembler } from "./message-assembler.js";
import type { Direction } from "./outbound.js";

/** About a TCP window: a delayed link keeps this much in flight before it pushes back on the sender. */
const MAX_QUEUED_BYTES = 4 << 20;

interface Queued {
  /** The end of the stream, and then of the connection, wait their turn like any bytes. */
  item: Buffer | "end" | "close";
  releaseAt: number;
}

/** One direction of a TCP connection. Whatever the faults, bytes keep their order; a cut holds them and loses none. */
export class StreamPipe {
  readonly #source: Socket;
  readonly #sink: Socket;
  readonly #direction: Direction;
  readonly #queue: Queued[] = [];
  #queuedBytes = 0;
  #cancelAlarm: (() => void) | undefined;

  constructor(source: Socket, sink: Socket, direction: Direction, port: Port) {
    this.#source = source;
    this.#sink = sink;
    this.#direction = direction;
    const { rules, to } = direction;
    const assembler = new MessageAssembler(port.framing, {
      wantsMessages: () => rules?.hasRulesFor(to) ?? false,
      plain: (bytes) => this.#send(bytes, 0),
      message: (message) => {
        const { bytes, delayMs } = rules!.route(message, to, port);
        this.#send(bytes, delayMs);
      },
    });
    const finish = (item: "end" | "close"): void => {
      assembler.release();
      this.#send(item, 0);
    };
    const unwatch = rules?.watch(() => {
      if (!rules.hasRulesFor(to)) assembler.release();
      this.#drain();
    });
    source.on("data", (chunk: Buffer) => {
      assembler.push(chunk);
      if (this.#mustPushBack()) source.pause();
    });
    source.on("end", () => finish("end"));
    source.on("close", () => finish("close"));
    sink.on("drain", () => this.#drain());
    sink.on("close", () => {
      unwatch?.();
      this.#cancelAlarm?.();
      this.#queue.length = 0;
      this.#queuedBytes = 0;
    });
  }

  #isCut(): boolean {
    return this.#direction.rules?.isCut(this.#direction.to) ?? false;
  }

  #mustPushBack(): boolean {
    return this.#sink.writableNeedDrain || this.#sink.destroyed || this.#queuedBytes > MAX_QUEUED_BYTES;
  }

  #send(item: Queued["item"], delayMs: number): void {
    if (this.#sink.destroyed) return;
    const isCut = this.#isCut();
    if (this.#queue.length === 0 && delayMs === 0 && !isCut) {
      this.#write(item);
      return;
    }
    const length = typeof item === "string" ? 0 : item.length;
    if (isCut) this.#direction.rules?.countBlocked(this.#direction.to, length);
    this.#queue.push({ item, releaseAt: now() + delayMs });
    this.#queuedBytes += length;
    if (this.#queue.length === 1) this.#drain();
  }

  #drain(): void {
    this.#cancelAlarm?.();
    this.#cancelAlarm = undefined;
    if (this.#isCut()) return;
    const time = now();
    const waiting = this.#queue.findIndex(({ releaseAt }) => releaseAt > time);
    this.#sink.cork();
    for (const { item } of this.#queue.splice(0, waiting === -1 ? this.#queue.length : waiting)) {
      if (typeof item !== "string") this.#queuedBytes -= item.length;
      this.#write(item);
    }
    this.#sink.uncork();
    const [next] = this.#queue;
    if (next) this.#cancelAlarm = setAlarm(next.releaseAt, () => this.#drain());
    if (!this.#mustPushBack()) this.#source.resume();
  }

  #write(item: Queued["item"]): void {
    if (item === "close") this.#sink.destroySoon();
    else if (item === "end") this.#sink.end();
    else if (this.#sink.writable) this.#sink.write(item);
  }
}
