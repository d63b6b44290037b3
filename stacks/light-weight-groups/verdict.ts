import type { NodeIndex } from "../kit/environment.js";
import { type CarrierId, NO_CARRIER, type Standing } from "./messages.js";

/** What a flush means for one member of one group. */
export type Verdict =
  | { type: "unchanged" }
  | { type: "left" }
  | { type: "switch"; target: CarrierId }
  /** `merged` counts the views that ended in it. */
  | { type: "view"; members: NodeIndex[]; merged: number };

/**
 * All who finish a flush hold the same standings, so their verdicts fit together with no further message. Joins, leaves
 * and merges go before a switch, which its coordinator then asks for again.
 */
export function verdictFor(self: NodeIndex, standings: ReadonlyMap<NodeIndex, Standing>): Verdict {
  if (standings.get(self)!.leaving) return { type: "left" };
  const present = [...standings].filter(([, { awaited }]) => awaited.every((node) => standings.has(node)));
  const members = present.flatMap(([node, { leaving }]) => (leaving ? [] : [node])).sort((a, b) => a - b);
  if (!members.includes(self)) return { type: "unchanged" };

  const views = new Set(present.flatMap(([, { view }]) => view || []));
  const hasArrivals = present.some(([, { arriving }]) => arriving);
  if (hasArrivals || views.size > 1 || members.length < present.length) {
    return { type: "view", members, merged: views.size };
  }
  const { target } = standings.get(members[0]!)!;
  return target === NO_CARRIER ? { type: "unchanged" } : { type: "switch", target };
}
