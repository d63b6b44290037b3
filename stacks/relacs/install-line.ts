import type { Environment } from "../kit/environment.js";
import type { View } from "./group-service.js";

/** Tells the harness of a view. `group` is left out for the default group. */
export function reportInstall(
  env: Environment,
  { id, members, incarnations }: Pick<View, "id" | "members" | "incarnations">,
  extras: { group?: string; state?: string } = {},
): void {
  const names = members.map((member) => env.nodes[member]!);
  env.report({ type: "install", view: id, members: names, incarnations: [...incarnations], ...extras });
}

/** Tells the harness that this node has left, with the id that `onLeft` gave. */
export function reportDeparture(env: Environment, id: string, extras: { group?: string } = {}): void {
  reportInstall(env, { id, members: [], incarnations: [] }, extras);
}
