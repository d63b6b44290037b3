import type { CheckedHistory, Sighting } from "failsilent";

export interface Entry {
  view: string;
  carrier: number;
}

/** The `data` of each kind of record that the stack prints. The default group's name is empty. */
interface Records {
  /** One comes before each install that lists its node. `carried` are the members of the heavy view. */
  mapped: Entry & { group: string; carried: string[] };
  /** What the node's replica of the name service has for the group from now on. */
  names: { group: string; mappings: Entry[] };
}

export function recordsOf<Kind extends keyof Records>(
  history: CheckedHistory,
  kind: Kind,
): (Records[Kind] & Sighting)[] {
  return history.records.flatMap(({ kind: other, data, node, incarnation, t, position }) =>
    other === kind ? [{ ...(data as unknown as Records[Kind]), node, incarnation, t, position }] : [],
  );
}

export function titleOf(group: string): string {
  return group === "" ? "the group" : group;
}
