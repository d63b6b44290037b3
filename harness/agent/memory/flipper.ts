import { Random } from "../../campaign/random.js";
import { messageOf } from "../../errors.js";
import type { Evidence } from "../../history/events.js";
import { now, setAlarm } from "../clock.js";
import { mainProcessOf } from "../process-table.js";
import { AddressSpace } from "./address-space.js";
import { drawHeapByte } from "./heap.js";

export interface FlipOrder {
  fault: number;
  region: "heap";
  /** Milliseconds between flips; undefined for a single one. */
  every?: number;
  seed: number;
}

export interface FlipTarget {
  /** The process group of the node's live process. */
  group(): number | undefined;
  flipped(evidence: Evidence): void;
  missed(reason: string): void;
}

/** Carries out one `memory-flip` fault. */
export class Flipper {
  readonly #order: FlipOrder;
  readonly #target: FlipTarget;
  readonly #random: Random;
  #opened: { group: number; space: AddressSpace } | undefined;
  #cancelAlarm = (): void => {};
  #hasMissed = false;

  constructor(order: FlipOrder, target: FlipTarget) {
    this.#order = order;
    this.#target = target;
    this.#random = new Random("flip", order.seed);
    this.#tick(now());
  }

  stop(): void {
    this.#cancelAlarm();
    this.#close();
  }

  #tick(due: number): void {
    const group = this.#target.group();
    try {
      if (group !== undefined) this.#flip(group);
    } catch (error) {
      if (!this.#hasMissed) this.#target.missed(`its memory could not be flipped: ${messageOf(error)}`);
      this.#hasMissed = true;
    }
    if (this.#order.every === undefined) return;
    const next = Math.max(due + this.#order.every, now());
    this.#cancelAlarm = setAlarm(next, () => this.#tick(next));
  }

  #flip(group: number): void {
    if (this.#opened?.group !== group) this.#close();
    this.#opened ??= { group, space: new AddressSpace(mainProcessOf(group)) };
    const { space } = this.#opened;
    const place = drawHeapByte(space, this.#random);
    if (!place) throw new Error("it has no resident heap");
    const { address, mapping } = place;
    const bit = this.#random.integer(0, 7);
    this.#target.flipped({
      region: this.#order.region,
      mapping: mapping.path || "anonymous",
      address: `0x${address.toString(16)}`,
      offset: address - mapping.start,
      bit,
      ...space.flip(address, bit),
    });
  }

  #close(): void {
    this.#opened?.space.close();
    this.#opened = undefined;
  }
}
