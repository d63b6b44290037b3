import type { CheckedHistory, Sighting } from "failsilent";
import { hasCrashed } from "../../kit/checks/processes.js";
import { type Entry, recordsOf } from "./records.js";

/** How one group ends on one side. */
export interface Ending {
  group: string;
  /** The last view and carrier of each member. */
  members: Map<string, Entry>;
  /** What each node's replica of the name service has last, be it a member or not. */
  replicas: Map<string, Entry[]>;
}

export function describe({ view, carrier }: Entry): string {
  return `the view ${view} on the carrier ${carrier}`;
}

export function endingsOf(history: CheckedHistory): Ending[] {
  const lastOf = <Each extends Sighting & { group?: string }>(sightings: Each[]): Map<string, Each> => {
    const live = sightings.filter((each) => !hasCrashed(history, each));
    return new Map(live.map((each) => [`${each.node} ${each.group ?? ""}`, each]));
  };
  const installs = lastOf(history.installs);
  const mapped = lastOf(recordsOf(history, "mapped"));
  const names = lastOf(recordsOf(history, "names"));
  const groups = new Set([...mapped.values(), ...names.values()].map(({ group }) => group));

  return history.sides.flatMap((side) =>
    [...groups].map((group): Ending => {
      const ending: Ending = { group, members: new Map(), replicas: new Map() };
      for (const node of side) {
        const key = `${node} ${group}`;
        const entry = mapped.get(key);
        if (entry && installs.get(key)?.members.includes(node)) ending.members.set(node, entry);
        ending.replicas.set(node, names.get(key)?.mappings ?? []);
      }
      return ending;
    }),
  );
}
