import type { NodeIndex } from "../environment.js";

/** For each member, a count of its messages. */
export type VectorTime = number[];

/** Whether an item that causality allows may be delivered. `number` counts its origin's messages from 1. */
export type Gate<Item> = (item: Item, origin: NodeIndex, number: number) => boolean;

/**
 * The delay queue of CBCAST (Birman, Schiper and Stephenson, 1991). A message waits until it is the next of its origin,
 * and all else that its vector counts has been delivered. Messages may come in any order, and more than once.
 */
export class CausalQueue<Item> {
  private readonly delivered: VectorTime;
  /** By origin, and then by the origin's own entry. */
  private readonly delayed: Map<number, { vector: VectorTime; item: Item }>[];
  private stamped = 0;

  constructor(
    members: number,
    private readonly self: NodeIndex,
  ) {
    this.delivered = Array(members).fill(0);
    this.delayed = this.delivered.map(() => new Map());
  }

  /** How many items wait. */
  get size(): number {
    return this.delayed.reduce((sum, { size }) => sum + size, 0);
  }

  /** How many messages of each member have been released. */
  get time(): Readonly<VectorTime> {
    return this.delivered;
  }

  /** The vector for this member's next message, which must then be added like any other. */
  stamp(): VectorTime {
    return this.delivered.with(this.self, ++this.stamped);
  }

  /** False for a message that has come before, which is then ignored. */
  add(origin: NodeIndex, vector: VectorTime, item: Item): boolean {
    const number = vector[origin]!;
    if (number <= this.delivered[origin]! || this.delayed[origin]!.has(number)) return false;
    this.delayed[origin]!.set(number, { vector, item });
    return true;
  }

  /** Counts the origin's first messages as released, for they belong to a past that this member has no part in. */
  skipTo(origin: NodeIndex, count: number): void {
    this.delivered[origin] = Math.max(this.delivered[origin]!, count);
  }

  /**
   * Takes out all that can be delivered. Of concurrent messages the lowest origin's goes first, so queues in the same
   * state give the same order. One that the gate refuses stays, and holds back all that follow it causally.
   */
  *release(gate: Gate<Item> = () => true): Generator<{ item: Item; origin: NodeIndex; number: number }> {
    for (let origin = 0; origin < this.delivered.length; origin++) {
      const number = this.delivered[origin]! + 1;
      const next = this.delayed[origin]!.get(number);
      if (!next || !this.hasCausesOf(origin, next.vector) || !gate(next.item, origin, number)) continue;
      this.delayed[origin]!.delete(number);
      this.delivered[origin] = number;
      yield { item: next.item, origin, number };
      origin = -1;
    }
  }

  private hasCausesOf(origin: NodeIndex, vector: VectorTime): boolean {
    return vector.every((count, member) => member === origin || count <= this.delivered[member]!);
  }
}
