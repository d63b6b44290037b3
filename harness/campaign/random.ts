import { createHash } from "node:crypto";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import type { RandomGenerator } from "pure-rand/types/RandomGenerator";

/** A random stream named by its labels, so that drawing more from one stream never shifts another. */
export class Random {
  readonly #generator: RandomGenerator;

  constructor(...labels: (string | number)[]) {
    const digest = createHash("sha256").update(JSON.stringify(labels)).digest();
    this.#generator = xoroshiro128plusFromState([0, 4, 8, 12].map((offset) => digest.readInt32LE(offset)));
  }

  /** From `min` to `max`, ends included. */
  integer(min: number, max: number): number {
    return uniformInt(this.#generator, min, max);
  }

  /** At least 0 and below 1. */
  fraction(): number {
    return uniformFloat64(this.#generator);
  }

  /** A seed for another stream. */
  seed(): number {
    return this.integer(0, 2 ** 31 - 1);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.integer(0, items.length - 1)]!;
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const rest = [...items];
    return items.map(() => rest.splice(this.integer(0, rest.length - 1), 1)[0]!);
  }

  /** In linear time, for long lists. */
  shuffledInPlace<Item>(items: Item[]): Item[] {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.integer(0, last);
      [items[last], items[other]] = [items[other]!, items[last]!];
    }
    return items;
  }
}
