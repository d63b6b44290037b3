// The history as the checks read it: for each process and view, what the application recorded there.

import type { CheckedHistory, Sighting } from "failsilent";
import type { Records } from "../application.js";

export type Entry = { [Kind in keyof Records]: { kind: Kind; data: Records[Kind] } }[keyof Records];

/** One process's time in one view. What it records before its first view counts to that view. */
export interface Stay {
  node: string;
  /** Such as `n2.1`, as are the members. */
  process: string;
  view: string;
  members: string[];
  /** It began in the trial's last moments, so what others did before may be missing. */
  mayOutrunOthers: boolean;
  entries: Entry[];
  previous?: Stay;
  next?: Stay;
}

export const processOf = ({ node, incarnation }: Pick<Sighting, "node" | "incarnation">): string =>
  `${node}.${incarnation}`;

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}

/** For each process, its stays in order. A node's later process comes later. */
export function livesIn({ installs, records, readUntil = Infinity }: CheckedHistory): Stay[][] {
  const recordsOf = groupBy(records, processOf);
  return Array.from(groupBy(installs, processOf), ([process, own]) => {
    const stays = own.map(({ node, t, view, members, incarnations }): Stay => {
      const processes = members.map((member, rank) => processOf({ node: member, incarnation: incarnations![rank]! }));
      return { node, process, view, members: processes, mayOutrunOthers: t >= readUntil, entries: [] };
    });
    for (const [at, stay] of stays.entries()) Object.assign(stay, { previous: stays[at - 1], next: stays[at + 1] });
    let at = 0;
    for (const { kind, data, position } of recordsOf.get(process) ?? []) {
      while ((own[at + 1]?.position ?? Infinity) < position) at++;
      stays[at]!.entries.push({ kind, data } as Entry);
    }
    return stays;
  });
}

/** For each view, the stays of those who installed it. */
export function viewsIn(history: CheckedHistory): Stay[][] {
  return [...groupBy(livesIn(history).flat(), ({ view }) => view).values()];
}

/** For each side, the lives of the processes that run there at the end. */
export function sidesIn(history: CheckedHistory): Stay[][][] {
  const latest = new Map(livesIn(history).map((life) => [life[0]!.node, life]));
  return history.sides.map((side) => side.flatMap((node) => (latest.has(node) ? [latest.get(node)!] : [])));
}

export function recorded<Kind extends keyof Records>(stays: Stay[], kind: Kind): Records[Kind][] {
  const entries = stays.flatMap((stay) => stay.entries.filter((entry) => entry.kind === kind));
  return entries.map(({ data }) => data as Records[Kind]);
}

export function outputIn(...stays: Stay[]): Set<string> {
  return new Set(recorded(stays, "output").map(({ id }) => id));
}

/** The jobs that the worker ran in the view once it had reconciled. */
export function runsAfterReconciling(stay: Stay): number[] {
  const at = stay.entries.findIndex(({ kind }) => kind === "reconciled");
  return at < 0 ? [] : stay.entries.slice(at).flatMap((entry) => (entry.kind === "ran" ? [entry.data.job] : []));
}

/** The jobs whose results any of the workers brought into these stays. */
export function broughtInto(stays: Stay[]): Set<number> {
  const earlier: Stay[] = [];
  for (const stay of stays) for (let past = stay.previous; past; past = past.previous) earlier.push(past);
  return new Set(recorded(earlier, "learnt").flatMap(({ jobs }) => jobs));
}
