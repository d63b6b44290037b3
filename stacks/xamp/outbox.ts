import { requireOneDatagram } from "../kit/datagram-port.js";
import type { Delivery, Environment, NodeIndex } from "../kit/environment.js";
import { sizeOf } from "../kit/footprint.js";
import { InputGate } from "../kit/input-gate.js";
import { Unsent } from "../kit/membership/unsent.js";
import type { Settings } from "./settings.js";

/** More would not fit in a datagram. */
const MOST_BATCH_BYTES = 60_000;

export interface Outgoing extends Delivery {
  /** By default the whole group. */
  to?: NodeIndex[];
}

/** Broadcasts that share a frame. */
export interface Batch {
  batch: Delivery[];
  to: NodeIndex[];
}

/** The broadcasts that a station has yet to get through. They outlast views and stays. */
export class Outbox {
  private readonly unsent: Unsent;
  private readonly batchBytes: number;
  private head: Outgoing[] = [];
  private isInGroup = false;
  private readonly input: InputGate;

  constructor(env: Environment, { windowBytes, batchBytes }: Settings) {
    this.unsent = new Unsent(env, windowBytes);
    this.input = new InputGate(env, true);
    this.batchBytes = Math.min(batchBytes, MOST_BATCH_BYTES);
  }

  push(message: Outgoing): void {
    requireOneDatagram(message);
    if (this.isInGroup) this.unsent.push(message);
    else this.unsent.pushOutside(message);
    this.regulateInput();
  }

  /** The oldest broadcasts, for those of their addressees that are members. They stay the same until `drop`. */
  peek(members: NodeIndex[]): Batch | undefined {
    if (this.head.length === 0) this.fillHead();
    const [first] = this.head;
    return first && { batch: this.head, to: members.filter((member) => first.to?.includes(member) ?? true) };
  }

  drop(): void {
    this.head = [];
  }

  setInGroup(isInGroup: boolean): void {
    this.isInGroup = isInGroup;
    this.regulateInput();
  }

  private fillHead(): void {
    let bytes = 0;
    for (let next: Outgoing | undefined = this.unsent.next; next; next = this.unsent.next) {
      const [first] = this.head;
      bytes += sizeOf(next);
      if (first && (bytes > this.batchBytes || first.to?.join() !== next.to?.join())) break;
      this.head.push(this.unsent.shift());
    }
    this.regulateInput();
  }

  /** An outsider must go on reading, or it would never see an order to join. */
  private regulateInput(): void {
    this.input.set(!this.isInGroup || !this.unsent.isFull);
  }
}
