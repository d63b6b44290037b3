import type { ContextGraph } from "./context-graph.js";
import { type Data, numberOf, rankOf } from "./messages.js";
import { type Order, RankedOperations } from "./order.js";

/** Delivers wave after wave, each sorted by sender. A wave is all messages of one depth. */
export class TotalOrder implements Order {
  private readonly pending = new RankedOperations();

  constructor(
    protected readonly graph: ContextGraph,
    private readonly deliver: (operation: Data) => void,
  ) {}

  onInserted(operation: Data): void {
    this.pending.add(operation);
  }

  /** A member's next message is deeper than its last, and this node's next is deeper than all that it has. */
  advance(): void {
    const lastCompleteWave = this.graph.leastOfPeers(({ depth }) => depth);
    this.deliverUpTo(rankOf({ depth: lastCompleteWave + 1, sender: 0 }) - 1, (operation) => this.isReady(operation));
  }

  finish(): void {
    this.deliverUpTo(Infinity);
  }

  protected isReady(_operation: Data): boolean {
    return true;
  }

  /** Here no operation counts as commuting, so the application may rely on the order of all. */
  private deliverUpTo(rank: number, isReady?: (operation: Data) => boolean): void {
    for (const operation of this.pending.takeUpTo(rank, isReady))
      this.deliver(operation.commutes ? { ...operation, commutes: false } : operation);
  }
}

/** The same order, but an operation waits until every member has it. So no crash can undo a delivery. */
export class StableTotalOrder extends TotalOrder {
  protected override isReady(operation: Data): boolean {
    return numberOf(operation) <= this.graph.stableCount(operation.sender);
  }
}
