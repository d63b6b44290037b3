// How the stacks' own checks sort a history by process and view. The package ships this folder as source, like theirs.

import type { CheckedHistory, Sighting } from "failsilent";

type Process = Pick<Sighting, "node" | "incarnation">;

/** One process's time in one view. */
export interface Spell {
  install: CheckedHistory["installs"][number];
  records: CheckedHistory["records"];
}

/** Such as `n2.1`. */
export const processOf = ({ node, incarnation }: Process): string => `${node}.${incarnation}`;

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}

export function hasCrashed({ crashes }: CheckedHistory, { node, incarnation }: Process): boolean {
  return crashes.some((crash) => crash.node === node && crash.incarnation === incarnation);
}

/** It was seen in the trial's last moments, so the lines of other nodes that led to it may be missing. */
export function mayOutrunOthers({ readUntil = Infinity }: CheckedHistory, { t }: Pick<Sighting, "t">): boolean {
  return t >= readUntil;
}

/** For each process, its spells in order. A node's later process comes later. Records before a first view count to it. */
export function spellsIn({ installs, records }: Pick<CheckedHistory, "installs" | "records">): Spell[][] {
  const recordsOf = groupBy(records, processOf);
  return Array.from(groupBy(installs, processOf), ([process, own]) => {
    const spells = own.map((install): Spell => ({ install, records: [] }));
    let at = 0;
    for (const record of recordsOf.get(process) ?? []) {
      while ((own[at + 1]?.position ?? Infinity) < record.position) at++;
      spells[at]!.records.push(record);
    }
    return spells;
  });
}
