import { now, setAlarm } from "../clock.js";
import { departureOf, isPrompt, type Transit } from "./transit.js";

/** Like a router's queue, the tap drops what does not fit. */
const MAX_DATAGRAMS = 10_000;
const MAX_BYTES = 32 << 20;

interface Delayed {
  transit: Transit;
  leavesAt: number;
  send(): void;
}

/** Datagrams that wait, each for its own time. */
export class DelayedDatagrams {
  /** The next to leave comes first. */
  readonly #queue: Delayed[] = [];
  #bytes = 0;
  #cancelAlarm: (() => void) | undefined;

  add(transit: Transit, send: () => void): void {
    if (isPrompt(transit)) {
      send();
      return;
    }
    if (this.#queue.length >= MAX_DATAGRAMS || this.#bytes >= MAX_BYTES) return;
    const leavesAt = departureOf(transit);
    const place = this.#queue.findLastIndex((other) => other.leavesAt <= leavesAt) + 1;
    this.#queue.splice(place, 0, { transit, leavesAt, send });
    this.#bytes += transit.bytes.length;
    if (place === 0) this.#awaitNext();
  }

  /** A bandwidth cap may have been lifted. */
  reschedule(): void {
    for (const delayed of this.#queue) delayed.leavesAt = departureOf(delayed.transit);
    this.#queue.sort((one, other) => one.leavesAt - other.leavesAt);
    this.#sendDue();
  }

  clear(): void {
    this.#cancelAlarm?.();
    this.#queue.length = 0;
  }

  #sendDue(): void {
    const time = now();
    while (this.#queue.length > 0 && this.#queue[0]!.leavesAt <= time) {
      const { transit, send } = this.#queue.shift()!;
      this.#bytes -= transit.bytes.length;
      send();
    }
    this.#awaitNext();
  }

  #awaitNext(): void {
    this.#cancelAlarm?.();
    const [next] = this.#queue;
    this.#cancelAlarm = next && setAlarm(next.leavesAt, () => this.#sendDue());
  }
}
