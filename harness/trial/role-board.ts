import type { RoleEvent, TrialEvent } from "../history/events.js";

/** The roles that the nodes of a running trial have reported. */
export class RoleBoard {
  /** Each time that a node took a role, oldest first. */
  readonly takings: RoleEvent[] = [];
  readonly #held = new Map<string, RoleEvent>();

  add(event: TrialEvent): void {
    if (event.type === "crash" || event.type === "role") this.#held.delete(event.node);
    if (event.type !== "role" || event.role === null) return;
    this.#held.set(event.node, event);
    this.takings.push(event);
  }

  /** The latest to take the role comes first, for a deposed leader may not know it yet. */
  holdersOf(role: string): string[] {
    const claims = [...this.#held.values()].filter((claim) => claim.role === role);
    return claims.sort((one, other) => other.t - one.t).map(({ node }) => node);
  }
}
