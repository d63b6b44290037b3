import type { Ending } from "../adapters/adapter.js";
import { isAnswered } from "../history/events.js";
import type { Call, ClientLimits } from "../workloads/operations/operation-load.js";
import type { Emit } from "./agent-api.js";
import { now } from "./clock.js";
import type { NodeProcess } from "./node-process.js";

const MAX_REASON_CHARACTERS = 300;

interface Order extends ClientLimits {
  call: Call;
  due?: number;
  queuedAt?: number;
  settle(answered: boolean): void;
}

/**
 * The clients of one node. Each has one operation under way, which bounds what the check of linearizability must
 * search. An operation that finds none free waits for one, up to its timeout, and that wait counts in its latency.
 */
export class Clients {
  readonly #node: string;
  readonly #target: () => NodeProcess | undefined;
  readonly #emit: Emit;
  /** By client: how to end what it has under way. */
  readonly #busy = new Map<number, (ending: Ending) => void>();
  readonly #waiting = new Map<Order, NodeJS.Timeout>();
  #ordinal = 0;

  /** `target` gives the node's process while it is alive and ready. */
  constructor(node: string, target: () => NodeProcess | undefined, emit: Emit) {
    this.#node = node;
    this.#target = target;
    this.#emit = emit;
  }

  /** Resolves to whether the node answered. An operation that falls due while the node is down is skipped. */
  perform(call: Call, { clients, timeout }: ClientLimits, due?: number): Promise<boolean> {
    return new Promise((settle) => {
      const order: Order = { call, clients, timeout, due, settle };
      if (this.#busy.size < clients) {
        this.#start(order);
        return;
      }
      order.queuedAt = now();
      const giveUp = (): void => {
        this.#waiting.delete(order);
        this.#complete(this.#invoke(order), order, {
          outcome: "failed",
          reason: "it was not sent, as no client came free",
          timedOut: true,
        });
      };
      this.#waiting.set(order, setTimeout(giveUp, timeout));
    });
  }

  onExit(): void {
    for (const end of [...this.#busy.values()]) end({ outcome: "unknown", reason: "its node ended" });
  }

  #start(order: Order): void {
    const target = this.#target();
    if (!target) {
      order.settle(false);
      return;
    }
    let client = 0;
    while (this.#busy.has(client)) client++;
    const end = (ending: Ending): void => {
      if (this.#busy.get(client) !== end) return;
      this.#busy.delete(client);
      clearTimeout(timer);
      forget();
      this.#complete(id, order, ending);
      this.#serveWaiting();
    };
    this.#busy.set(client, end);
    // Stamped before it is sent, and its end after that is read, so the true span lies within the recorded one.
    const id = this.#invoke(order);
    const timer = setTimeout(end, order.timeout, {
      outcome: "unknown",
      reason: `no answer within ${order.timeout} ms`,
      timedOut: true,
    });
    const forget = target.adapter.invoke({ id, ...order.call }, client, end);
  }

  #serveWaiting(): void {
    for (const [order, timer] of this.#waiting) {
      if (this.#busy.size >= order.clients) return;
      this.#waiting.delete(order);
      clearTimeout(timer);
      this.#start(order);
    }
  }

  #invoke({ call, due, queuedAt }: Order): string {
    const [t, id] = [now(), `${this.#node}-${++this.#ordinal}`];
    const queuedMs = queuedAt && Math.round((t - queuedAt) * 1000) / 1000;
    this.#emit({ t, node: this.#node, type: "invoke", id, ...call, due, queuedMs });
    return id;
  }

  #complete(id: string, { settle }: Order, ending: Ending): void {
    const reason = ending.reason?.slice(0, MAX_REASON_CHARACTERS);
    this.#emit({ t: now(), node: this.#node, type: "complete", id, ...ending, reason });
    settle(isAnswered(ending));
  }
}
