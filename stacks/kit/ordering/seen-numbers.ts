import { HoldBack } from "./hold-back.js";

/** The numbers from 1 on that have come. An unbroken run of them takes no room. */
export class SeenNumbers {
  private readonly numbers = new HoldBack<null>();

  /** All up to this one have come. */
  get unbroken(): number {
    return this.numbers.next - 1;
  }

  has(number: number): boolean {
    return this.numbers.has(number);
  }

  /** False for a number that has come before. */
  add(number: number): boolean {
    const isNew = this.numbers.add(number, null);
    Array.from(this.numbers.release());
    return isNew;
  }
}
