import type { Environment, NodeIndex } from "./environment.js";

/** Processes do not start together. These have yet to show up, and for a while are not to be taken for dead. */
export class Latecomers {
  private readonly awaited: Set<NodeIndex>;

  constructor(nodes: Iterable<NodeIndex>) {
    this.awaited = new Set(nodes);
  }

  get isEmpty(): boolean {
    return this.awaited.size === 0;
  }

  /** Waits for them this long, and then for nobody. */
  waitFor(patienceMs: number, timers: Pick<Environment, "after">, onOver?: () => void): void {
    if (this.isEmpty) return;
    timers.after(patienceMs, () => {
      this.awaited.clear();
      onOver?.();
    });
  }

  has(node: NodeIndex): boolean {
    return this.awaited.has(node);
  }

  onArrival(node: NodeIndex): void {
    this.awaited.delete(node);
  }
}
