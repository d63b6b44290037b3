import type { NodeIndex } from "../kit/environment.js";
import type { Links } from "./links.js";

/** Who gets through to whom, as each peer last said. A view of nodes that do not all reach one another would not last. */
export class Reachability {
  private readonly reports = new Map<NodeIndex, readonly NodeIndex[]>();

  constructor(
    private readonly self: NodeIndex,
    private readonly links: Links,
  ) {}

  onUp(peer: NodeIndex): void {
    this.tell([peer]);
  }

  onDown(peer: NodeIndex): void {
    if (this.reports.delete(peer)) this.tell(this.links.up);
  }

  onReach(from: NodeIndex, peers: readonly NodeIndex[]): void {
    const isNew = !this.reports.has(from);
    this.reports.set(from, peers);
    if (isNew) this.tell(this.links.up);
  }

  /** Whether each node of one set and each of the other hear one another. */
  connects(some: readonly NodeIndex[], others: readonly NodeIndex[]): boolean {
    return some.every((one) => others.every((other) => this.hears(one, other) && this.hears(other, one)));
  }

  private hears(node: NodeIndex, peer: NodeIndex): boolean {
    return node === this.self ? this.reports.has(peer) : this.reports.get(node)?.includes(peer) === true;
  }

  private tell(nodes: readonly NodeIndex[]): void {
    const peers = [...this.reports.keys()];
    for (const node of nodes) this.links.send(node, { type: "reach", peers });
  }
}
