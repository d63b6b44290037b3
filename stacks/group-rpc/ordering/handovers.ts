import type { NodeIndex } from "../../kit/environment.js";
import type { Membership } from "../membership.js";
import type { CallId, MessageNamed } from "../messages.js";

type Handover = MessageNamed<"handover">;

/**
 * Each server's latest handover. Only those of members count, and they never conflict: a coordinator that fills a
 * position anew has evicted all that had executed it.
 */
export class Handovers {
  private readonly latest = new Map<NodeIndex, Handover>();

  constructor(private readonly membership: Membership) {}

  /** False if it is no news. Coordinators follow one another in the order of their indices. */
  add(handover: Handover): boolean {
    const isNews = handover.coordinator > (this.latest.get(handover.server)?.coordinator ?? -1);
    if (isNews) this.latest.set(handover.server, handover);
    return isNews;
  }

  /** The last position that any member has executed, once all have handed over to this coordinator. */
  furthest(coordinator: NodeIndex): number | undefined {
    const handovers = this.to(coordinator);
    if (handovers.length < this.membership.servers.length) return undefined;
    return Math.max(...handovers.map(({ first, ids }) => first + ids.length - 1));
  }

  idAt(coordinator: NodeIndex, position: number): CallId | undefined {
    return this.to(coordinator)
      .map(({ first, ids }) => ids[position - first])
      .find((id) => id !== undefined);
  }

  private to(coordinator: NodeIndex): Handover[] {
    return this.membership.servers
      .flatMap((server) => this.latest.get(server) ?? [])
      .filter((handover) => handover.coordinator === coordinator);
  }
}
