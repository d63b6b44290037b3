import { EventEmitter, once } from "node:events";

/** The faults that keep one process stopped. */
export class Pauses {
  readonly #isForGood = new Map<number, boolean>();
  readonly #endings = new EventEmitter().setMaxListeners(0);

  get faults(): number[] {
    return [...this.#isForGood.keys()];
  }

  /** The process is stopped, and will run again. */
  get willEnd(): boolean {
    return this.#isForGood.size > 0 && ![...this.#isForGood.values()].includes(true);
  }

  add(fault: number, forGood: boolean): void {
    this.#isForGood.set(fault, forGood);
  }

  /** Returns whether that was the last. */
  remove(fault: number): boolean {
    if (!this.#isForGood.delete(fault)) return false;
    this.#endings.emit("end");
    return this.#isForGood.size === 0;
  }

  async nextEnd(): Promise<void> {
    await once(this.#endings, "end");
  }
}
