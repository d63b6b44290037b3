import type { Environment, NodeIndex } from "../kit/environment.js";
import { choiceParam, countParam } from "../kit/params.js";
import { firstCarrierOf } from "./carriers.js";
import type { CarrierId, GroupIndex } from "./messages.js";
import { type Membership, Policy } from "./policy.js";

/** One value of the parameter `mapping`. */
export interface Placement {
  /**
   * The carrier for a group of which the name service knows nothing. `founders` are those who create it together with
   * this node, if any, and `joined` the carriers that this node is in.
   */
  place(group: GroupIndex, founders: readonly NodeIndex[], joined: readonly Membership[]): CarrierId;
  /** Without one, only reconciliation moves a group. */
  policy?: Policy;
}

const PLACEMENTS: Record<string, (env: Environment) => Placement> = {
  unshared: () => ({ place: (group) => group + 1 }),
  static: () => ({ place: () => 1 }),
  dynamic: (env) => ({
    // Optimistically, on a carrier that the creator has anyway. Among founders, the first counts as the creator.
    place: (_, founders, joined) =>
      founders.length > 0 ? firstCarrierOf(Math.min(...founders)) : (joined[0]?.id ?? firstCarrierOf(env.self)),
    policy: new Policy(countParam(env, "km", 2), countParam(env, "kc", 2)),
  }),
};

export function placementOf(env: Environment): Placement {
  return choiceParam(env, "mapping", PLACEMENTS)(env);
}
