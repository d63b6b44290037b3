import type { NodeIndex } from "../kit/environment.js";
import type { CarrierId } from "./messages.js";

type Nodes = readonly NodeIndex[];

export interface Membership {
  id: CarrierId;
  members: Nodes;
}

export function isWithin(some: Nodes, all: Nodes): boolean {
  return some.every((node) => all.includes(node));
}

/**
 * Ours. The paper's rules can go round for ever: a group flees a large carrier, and the others follow it by sharing, one by
 * one. Only sharing makes a carrier grow, so a limit on it brings the mapping to rest.
 */
const MOVES_THAT_END_SHARING = 3;

/** The interference and share rules of the dynamic mapping. The shrink rule is the carrier's. */
export class Policy {
  constructor(
    private readonly km: number,
    private readonly kc: number,
  ) {}

  /**
   * Where a group with these members belongs, among the carriers that its coordinator is in. `moves` is how often the policy
   * has moved it since its members last changed.
   */
  choose(members: Nodes, present: Membership, known: readonly Membership[], moves: number): CarrierId | "new" {
    const largestFirst = [...known].sort((a, b) => b.id - a.id);
    if (this.isMinority(members, present.members)) {
      return largestFirst.find((carrier) => this.isClose(members, carrier.members))?.id ?? "new";
    }
    if (moves >= MOVES_THAT_END_SHARING) return present.id;
    const partner = largestFirst.find(({ id, members: others }) => {
      // Ours: a group that the interference rule would move out of the fused carrier does not move in.
      const fused = [...new Set([...present.members, ...others])];
      return id > present.id && this.shouldShare(present.members, others) && !this.isMinority(members, fused);
    });
    return (partner ?? present).id;
  }

  private isMinority(some: Nodes, all: Nodes): boolean {
    return isWithin(some, all) && some.length <= all.length / this.km;
  }

  /** With small values of km and kc, a minority could count as close, and would then move for ever. */
  private isClose(some: Nodes, all: Nodes): boolean {
    return isWithin(some, all) && all.length - some.length <= all.length / this.kc && !this.isMinority(some, all);
  }

  private shouldShare(one: Nodes, other: Nodes): boolean {
    if (this.isMinority(one, other) || this.isMinority(other, one)) return false;
    const common = one.filter((node) => other.includes(node)).length;
    return common ** 2 > 2 * (one.length - common) * (other.length - common);
  }
}
