import type { StdioAdapter } from "../adapters/stdio.js";
import type { Emit } from "./agent-api.js";
import { now } from "./clock.js";

/** The faulty ways in which one node has been told to act. It has one at a time: the latest that has not ended. */
export class Misbehaviour {
  readonly #node: string;
  readonly #emit: Emit;
  readonly #active = new Map<number, { as: string; adapter: StdioAdapter; hasActed: boolean }>();
  #latest: number | undefined;

  constructor(node: string, emit: Emit) {
    this.#node = node;
    this.#emit = emit;
  }

  begin(fault: number, as: string, adapter: StdioAdapter): void {
    const order = { as, adapter, hasActed: false };
    this.#active.set(fault, order);
    this.#latest = fault;
    adapter.misbehave(as, (t) => {
      // The line may have been under way as the fault ended. After a new order, it answers that one.
      if (!this.#active.has(fault) && this.#latest !== fault) return;
      order.hasActed = true;
      this.#emit({ t, type: "fault", fault, phase: "effect", node: this.#node, leaves: "faulty", evidence: { as } });
    });
  }

  end(fault: number): void {
    const order = this.#active.get(fault);
    if (!order) return;
    this.#active.delete(fault);
    const earlier = [...this.#active.values()].findLast(({ adapter }) => adapter === order.adapter);
    order.adapter.misbehave(earlier?.as ?? null);
    if (order.hasActed) return;
    const reason = `${this.#node} never said that it acted as ${order.as}`;
    this.#emit({ t: now(), type: "fault", fault, phase: "miss", node: this.#node, evidence: { reason } });
  }
}
