import { reachedBy } from "../kit/group.js";
import type { Counts } from "./messages.js";

export function noCounts(groupSize: number): number[] {
  return new Array(groupSize).fill(0);
}

/** The messages that are in at least `quorum` of the sets, of which there is one for each node. */
export function inQuorum(sets: readonly Counts[], quorum: number): Counts {
  return sets.map((_, origin) =>
    reachedBy(
      quorum,
      sets.map((set) => set[origin]!),
    ),
  );
}

export function includes(whole: Counts, part: Counts): boolean {
  return part.every((count, origin) => count <= whole[origin]!);
}
