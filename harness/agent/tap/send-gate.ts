import type { MessageFilter } from "./link-rule.js";
import { passesFilter, type Sent } from "./transit.js";

/** Past this, TCP senders are pushed back and datagrams are lost. */
const MAX_WAITING_BYTES = 4 << 20;
/** What an entry costs beside its bytes, so that empty datagrams fill the gate too. */
const ENTRY_BYTES = 64;

export interface SendTrigger extends MessageFilter {
  /** It fires when this many messages that pass the filter have gone to one receiver. */
  nth: number;
}

/** Something that a node has sent: a message, plain bytes, or the end of a stream. */
export interface Output {
  /** Stands for the connection. Only within one does the tap know what was sent first. */
  path: object;
  /** The gate's `life` when the connection was made. The end of a stream has none, for it always passes. */
  life?: number;
  length: number;
  /** A message that triggers have yet to see. */
  sent?: Sent;
  forward(): void;
}

interface Armed extends SendTrigger {
  counts: Map<string, number>;
  fire(sent: Sent): void;
}

/**
 * Stops all of a node's output just behind the message that fires a trigger.
 *
 * The tap reads a node's connections in no set order, so it may meet a later message before the one that fires. While
 * a trigger is armed, all output therefore waits until the event loop has polled every socket once more.
 */
export class SendGate {
  /** One more for each process of the node that follows a silenced one. */
  life = 0;
  readonly #armed = new Map<number, Armed>();
  readonly #holds = new Set<number>();
  readonly #onRoom: () => void;
  #waiting: { output: Output; turn: number }[] = [];
  #waitingBytes = 0;
  #turn = 0;
  #turnIsDue = false;
  #silencedLife = -1;

  /** `onRoom` is called when a full gate has let something go. */
  constructor(onRoom: () => void) {
    this.#onRoom = onRoom;
  }

  /** While this holds, output from the given life need not go through `pass`. */
  isOpenTo(life: number): boolean {
    return this.#armed.size + this.#holds.size + this.#waiting.length === 0 && life > this.#silencedLife;
  }

  get isFull(): boolean {
    return this.#waitingBytes > MAX_WAITING_BYTES;
  }

  /** After `fire`, output is held until `release` is called for this fault. */
  arm(fault: number, trigger: SendTrigger, fire: (sent: Sent) => void): void {
    this.#armed.set(fault, { ...trigger, counts: new Map(), fire });
  }

  /** Returns how far the trigger had counted. */
  disarm(fault: number): number {
    const counts = this.#armed.get(fault)?.counts.values() ?? [];
    this.#armed.delete(fault);
    return Math.max(0, ...counts);
  }

  get isHeld(): boolean {
    return this.#holds.size > 0;
  }

  release(fault: number): void {
    if (!this.#holds.delete(fault) || this.#holds.size > 0) return;
    this.#letGo(
      () => true,
      (output) => this.pass(output),
    );
  }

  /** Discards what is held, and all that the node's dead process has left in its sockets. */
  silence(): void {
    this.#silencedLife = this.life;
  }

  /** A new process of the node is about to start. */
  revive(): void {
    this.life = this.#silencedLife + 1;
  }

  pass(output: Output): void {
    if (this.#isSilenced(output)) return;
    if (this.isOpenTo(Infinity)) {
      output.forward();
      return;
    }
    const fired = this.#holds.size === 0 ? this.#firedBy(output) : [];
    this.#waiting.push({ output, turn: this.#turn });
    this.#waitingBytes += output.length + ENTRY_BYTES;
    if (fired.length === 0) {
      this.#awaitTurn();
      return;
    }
    this.#letGo(({ path }) => path === output.path);
    for (const fire of fired) fire();
  }

  #isSilenced({ life = Infinity }: Output): boolean {
    return life <= this.#silencedLife;
  }

  #firedBy(output: Output): (() => void)[] {
    const { sent } = output;
    output.sent = undefined;
    if (!sent) return [];
    return [...this.#armed].flatMap(([fault, trigger]) => {
      if (!passesFilter(trigger, sent)) return [];
      const count = (trigger.counts.get(sent.to) ?? 0) + 1;
      trigger.counts.set(sent.to, count);
      if (count < trigger.nth) return [];
      this.#armed.delete(fault);
      this.#holds.add(fault);
      return [() => trigger.fire(sent)];
    });
  }

  #awaitTurn(): void {
    if (this.#turnIsDue || this.#holds.size > 0 || this.#waiting.length === 0) return;
    this.#turnIsDue = true;
    setImmediate(() => {
      this.#turnIsDue = false;
      const current = this.#turn++;
      if (this.#holds.size === 0) this.#letGo((_, turn) => turn < current);
      this.#awaitTurn();
    });
  }

  #letGo(isDue: (output: Output, turn: number) => boolean, go = (output: Output): void => output.forward()): void {
    const wasFull = this.isFull;
    const due = this.#waiting.filter(({ output, turn }) => isDue(output, turn));
    this.#waiting = this.#waiting.filter(({ output, turn }) => !isDue(output, turn));
    for (const { output } of due) this.#waitingBytes -= output.length + ENTRY_BYTES;
    for (const { output } of due) go(output);
    if (wasFull) this.#onRoom();
  }
}
