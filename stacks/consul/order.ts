import type { NodeIndex } from "../kit/environment.js";
import { Queue } from "../kit/queue.js";
import type { ContextGraph } from "./context-graph.js";
import { type Data, rankOf } from "./messages.js";

/** Turns the graph's partial order into deliveries. */
export interface Order {
  /** Called in an order that respects the graph's. */
  onInserted(operation: Data): void;
  /** Delivers what the graph now allows. */
  advance(): void;
  /** Delivers the rest, as the graph will get no more data. */
  finish(): void;
}

export type OrderClass = new (graph: ContextGraph, deliver: (operation: Data) => void) => Order;

/** Operations that wait for their turn. Each sender's come in rising rank, so one queue for each keeps them sorted. */
export class RankedOperations {
  private readonly bySender = new Map<NodeIndex, Queue<Data>>();

  add(operation: Data): void {
    if (!this.bySender.has(operation.sender)) this.bySender.set(operation.sender, new Queue());
    this.bySender.get(operation.sender)!.push(operation);
  }

  /** Takes out those of at most this rank, lowest first, and stops at one that is not ready. */
  *takeUpTo(rank: number, isReady = (_: Data): boolean => true): Generator<Data> {
    for (let lowest = this.lowest(); lowest && rankOf(lowest) <= rank && isReady(lowest); lowest = this.lowest())
      yield this.bySender.get(lowest.sender)!.shift()!;
  }

  private lowest(): Data | undefined {
    let lowest: Data | undefined;
    for (const queue of this.bySender.values()) {
      const first = queue.at(0);
      if (first && (!lowest || rankOf(first) < rankOf(lowest))) lowest = first;
    }
    return lowest;
  }
}
