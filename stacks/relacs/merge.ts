import type { NodeIndex } from "../kit/environment.js";
import type { Decision, Part, Sent } from "./messages.js";
import type { ViewScope } from "./scope.js";

/**
 * A coordinator's side of a merge. The smallest coordinator is the host: it invites the others, each flushes its own
 * view and offers the outcome, and the host joins the offers. A guest whose host fails simply decides alone.
 */
export class Merge {
  private host: { node: NodeIndex; view: string; hasOffer: boolean } | undefined;
  private readonly guests = new Map<NodeIndex, Part | undefined>();

  constructor(private readonly scope: ViewScope) {}

  /** The coordinators that this one should invite now. None if a smaller one is going to invite it. */
  prospects(): Sent<"announce">[] {
    const { env, view, announced } = this.scope;
    const views = [...announced].flatMap(([peer, other]) => (other.members[0] === peer ? [other] : []));
    const together = [...view.members];
    const chosen: Sent<"announce">[] = [];
    for (const other of views.sort((one, another) => one.members[0]! - another.members[0]!)) {
      if (!this.fits(together, other.members)) continue;
      if (other.members[0]! < env.self) return [];
      together.push(...other.members);
      chosen.push(other);
    }
    return chosen;
  }

  invite(views: readonly Sent<"announce">[]): void {
    const { links, group, view } = this.scope;
    for (const { id, members } of views) {
      this.guests.set(members[0]!, undefined);
      links.send(members[0]!, { type: "invite", group, view: id, hostView: view.id });
    }
  }

  accept(host: NodeIndex, { hostView }: Sent<"invite">): void {
    this.host = { node: host, view: hostView, hasOffer: false };
  }

  onOffer(from: NodeIndex, part: Part): void {
    if (this.guests.has(from)) this.guests.set(from, part);
  }

  /** The guest's view is ending already, and it will announce the next. */
  onDecline(from: NodeIndex): void {
    if (this.guests.delete(from)) this.scope.announced.delete(from);
  }

  /** The peer is out of reach, or in another view than it was. */
  forget(peer: NodeIndex): void {
    this.guests.delete(peer);
    if (this.host?.node === peer) this.host = undefined;
  }

  /** The next view, or nothing while another coordinator is awaited. */
  conclude(own: Part): Decision | undefined {
    const { links, group } = this.scope;
    if (!this.mayMerge(own)) return this.decisionFor([own]);
    if (this.host) {
      if (!this.host.hasOffer) links.send(this.host.node, { type: "offer", group, view: this.host.view, part: own });
      this.host.hasOffer = true;
      return undefined;
    }
    const offers = [...this.guests.values()].flatMap((offer) => offer ?? []);
    if (offers.length < this.guests.size) return undefined;
    const decision = this.decisionFor([own, ...offers]);
    for (const { id, members } of offers) links.send(members[0]!, { type: "merged", group, view: id, decision });
    return decision;
  }

  /** Only whole views merge. A member that was dropped may be in another of the merging views by now. */
  private mayMerge(own: Part): boolean {
    return own.members.length === this.scope.view.members.length;
  }

  private fits(some: readonly NodeIndex[], others: readonly NodeIndex[]): boolean {
    return others.every((node) => !some.includes(node)) && this.scope.reachability.connects(some, others);
  }

  private decisionFor(parts: Part[]): Decision {
    return { ...this.scope.nameView(Math.max(...parts.map(({ number }) => number))), parts };
  }
}
