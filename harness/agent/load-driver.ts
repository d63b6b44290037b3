import { crc32 } from "node:zlib";
import { Bench } from "tinybench";
import { StdioAdapter } from "../adapters/stdio.js";
import type { OperationShare } from "../workloads/operations/operation-load.js";
import { payloadMaker } from "../workloads/payloads.js";
import type { RoundTripShare } from "../workloads/round-trip.js";
import type { LoadShare, Marks } from "../workloads/schedule.js";
import type { Emit } from "./agent-api.js";
import { Clients } from "./clients.js";
import { now, setAlarm, sleepUntil } from "./clock.js";
import type { NodeProcess } from "./node-process.js";

/** A driver that has fallen behind catches up in steps, so that deliveries are still read and stamped meanwhile. */
const MAX_BURST = 256;

type PayloadOf = ReturnType<typeof payloadMaker>;

/** Hands one node its broadcasts or operations. One that falls due while it is down or outside the group is skipped. */
export class LoadDriver {
  readonly clients: Clients;
  readonly #node: string;
  readonly #target: () => NodeProcess | undefined;
  readonly #emit: Emit;
  readonly #cancelled = new AbortController();
  #ordinal = 0;
  #cancelAlarm = (): void => {};
  #awaited: { id: string; settle(delivered: boolean): void } | undefined;

  /** `target` gives the node's process while it is alive and ready. */
  constructor(node: string, target: () => NodeProcess | undefined, emit: Emit) {
    this.#node = node;
    this.#target = target;
    this.clients = new Clients(node, target, emit);
    this.#emit = emit;
  }

  runSchedule({ offsets, size, seed, marks }: LoadShare, startAt: number): Promise<void> {
    const payloadOf = payloadMaker(size, seed);
    return this.#follow(offsets, startAt, (turn, due) => this.#broadcast(payloadOf, due, marks?.[turn]));
  }

  async runOperations(share: OperationShare, startAt: number): Promise<void> {
    const endings: Promise<unknown>[] = [];
    await this.#follow(share.offsets, startAt, (turn, due) =>
      endings.push(this.clients.perform(share.calls[turn]!, share, due)),
    );
    await Promise.all(endings);
  }

  /** Closed loop. It ends early if the node is down, or does not deliver a broadcast in time. */
  async runRoundTrips(share: RoundTripShare, startAt: number): Promise<void> {
    const payloadOf = payloadMaker(share.size, share.seed);
    const over = new AbortController();
    const signal = AbortSignal.any([over.signal, this.#cancelled.signal]);
    const roundTrip = async (): Promise<void> => {
      const delivered = await this.#roundTrip(payloadOf, share.patience);
      if (!delivered || now() >= startAt + share.duration) over.abort();
    };
    if (share.warmup === 0) await sleepUntil(startAt);
    while (now() < startAt && !signal.aborted) await roundTrip();
    if (share.messages === 0 || signal.aborted) return;
    const bench = new Bench({ time: 0, iterations: share.messages, warmup: false, throws: true, signal });
    await bench.add("round trip", roundTrip, { async: true }).run();
  }

  onDelivery(id: string): void {
    if (id === this.#awaited?.id) this.#awaited.settle(true);
  }

  onExit(): void {
    this.#awaited?.settle(false);
    this.clients.onExit();
  }

  cancel(): void {
    this.#cancelled.abort();
    this.#cancelAlarm();
    this.onExit();
  }

  /** Open loop: at the planned times, whatever became of what was sent before. */
  #follow(offsets: number[], startAt: number, send: (turn: number, due: number) => void): Promise<void> {
    let next = 0;
    return new Promise((resolve) => {
      const sendWhatIsDue = (): void => {
        const burstEnd = Math.min(offsets.length, next + MAX_BURST);
        const sendAll = (): void => {
          for (; next < burstEnd && startAt + offsets[next]! <= now(); next++) send(next, startAt + offsets[next]!);
        };
        const broadcaster = this.#broadcaster();
        if (broadcaster) broadcaster.inOneWrite(sendAll);
        else sendAll();
        if (next === offsets.length) resolve();
        else this.#cancelAlarm = setAlarm(Math.max(startAt + offsets[next]!, now()), sendWhatIsDue);
      };
      sendWhatIsDue();
    });
  }

  /** Only the node protocol has broadcasts. */
  #broadcaster(): StdioAdapter | undefined {
    const adapter = this.#target()?.adapter;
    return adapter instanceof StdioAdapter ? adapter : undefined;
  }

  #roundTrip(payloadOf: PayloadOf, patienceMs: number): Promise<boolean> {
    if (!this.#broadcaster()?.isMember()) return Promise.resolve(false);
    return new Promise((resolve) => {
      const settle = (delivered: boolean): void => {
        clearTimeout(timer);
        this.#awaited = undefined;
        resolve(delivered);
      };
      const timer = setTimeout(settle, patienceMs, false);
      this.#awaited = { id: this.#broadcast(payloadOf), settle };
    });
  }

  #broadcast(payloadOf: PayloadOf, due?: number, marks?: Marks): string {
    const target = this.#broadcaster();
    const ordinal = ++this.#ordinal;
    const id = `${this.#node}-${ordinal}`;
    if (!target?.isMember(marks?.group)) return id;
    const t = now();
    target.send(() => ({ type: "broadcast", id, payload: payloadOf(id, ordinal), ...marks }));
    this.#emit({ t, node: this.#node, type: "broadcast", id, crc: crc32(payloadOf(id, ordinal)), due, ...marks });
    return id;
  }
}
