// What the registry's checks share: the `record` lines of its replicas, by process and view.

import type { CheckedHistory } from "failsilent";
import { hasCrashed, spellsIn } from "../../kit/checks/processes.js";

/** One that is not `bound` is a tombstone. `incarnation` is the server's. */
export type Entry = { name: string; server: string; incarnation: number; version: number; bound: boolean };

/** `called` has the latest entries that `bind`, `unbind` and `expire` have brought to the replica in its present view. */
export type TableRecord = { table: Entry[]; called: Entry[] };

/** One replica's time in one view of the registry's group. */
export interface Tenure {
  node: string;
  incarnation: number;
  view: string;
  /** The table at its start. */
  opening: Entry[];
  /** If a view follows, the last one shows the table at the end. */
  records: (TableRecord & { t: number })[];
  next?: Tenure;
}

export const tableOf = ({ records, opening }: Tenure): Entry[] => records.at(-1)?.table ?? opening;

export const keyOf = ({ name, server }: Entry): string => `${server} under "${name}"`;

export const titleOf = (entry: Entry): string =>
  `${entry.bound ? "the binding" : "the tombstone"} of ${keyOf(entry)}, version ${entry.version}`;

/** Each process's are in its own order. */
export function tenuresOf({ installs, records }: CheckedHistory): Tenure[] {
  const lives = spellsIn({
    installs: installs.filter(({ group }) => group === "registry"),
    records: records.filter(({ kind }) => kind === "registry"),
  });
  return lives.flatMap((spells) => {
    let previous: Tenure | undefined;
    return spells.map(({ install: { node, incarnation, view }, records: own }) => {
      const tables = own.map(({ t, data }) => ({ ...(data as TableRecord), t }));
      const tenure = { node, incarnation, view, opening: previous ? tableOf(previous) : [], records: tables };
      if (previous) previous.next = tenure;
      previous = tenure;
      return tenure;
    });
  });
}

/** For each side at the end, the last tenures of its live replicas. */
export function finalTenuresOf(history: CheckedHistory): { side: string[]; replicas: Tenure[] }[] {
  const last = tenuresOf(history).filter((tenure) => !tenure.next && !hasCrashed(history, tenure));
  return history.sides.map((side) => ({ side, replicas: last.filter(({ node }) => side.includes(node)) }));
}

/** An entry that only one of two tables has, in words. */
export function differenceOf(one: Entry[], other: Entry[], title = titleOf): string | undefined {
  const [ours, theirs] = [one.map(title), other.map(title)];
  return [...ours, ...theirs].find((entry) => ours.includes(entry) !== theirs.includes(entry));
}
