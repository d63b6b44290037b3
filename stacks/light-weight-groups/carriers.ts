import type { NodeIndex } from "../kit/environment.js";
import { Carrier } from "./carrier.js";
import type { Context } from "./context.js";
import type { CarrierId } from "./messages.js";
import type { Membership } from "./policy.js";

/** Above the most nodes that a campaign may have. */
const IDS_PER_SERIAL = 100;

/** The first heavy-weight group that a node creates: 101 for n1. */
export function firstCarrierOf(creator: NodeIndex): CarrierId {
  return IDS_PER_SERIAL + creator + 1;
}

/** The heavy-weight groups that this node is in. */
export class Carriers {
  private readonly byId = new Map<CarrierId, Carrier>();
  private serial = 1;

  constructor(private readonly context: Context) {}

  get memberships(): Membership[] {
    return [...this.byId.values()].flatMap(({ id, view }) => (view ? [{ id, members: view.members }] : []));
  }

  /** Joins it if need be. */
  use(id: CarrierId): Carrier {
    const carrier = this.byId.get(id) ?? new Carrier(this.context, id, () => this.byId.delete(id));
    this.byId.set(id, carrier);
    this.serial = Math.max(this.serial, Math.floor(id / IDS_PER_SERIAL));
    carrier.keep();
    return carrier;
  }

  /** Above all that this process has used. If an earlier process made the same, the two groups merge, which is harmless. */
  freshId(): CarrierId {
    return firstCarrierOf(this.context.env.self) + IDS_PER_SERIAL * this.serial++;
  }

  shrink(idleMs: number): void {
    for (const carrier of this.byId.values()) carrier.leaveIfIdleFor(idleMs);
  }
}
