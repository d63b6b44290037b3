import type { Tolerance } from "../history/events.js";

export function crashesTolerated(tolerates: Tolerance, nodes: number): number {
  if (tolerates.crashes === "any") return nodes;
  return tolerates.crashes === "minority" ? Math.floor((nodes - 1) / 2) : tolerates.crashes;
}
