// The history as the checks read it: for each process and view, what the application recorded there.

import type { CheckedHistory } from "failsilent";
import { groupBy, mayOutrunOthers, processOf, spellsIn } from "../../../kit/checks/processes.js";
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

/** For each process, its stays in order. A node's later process comes later. */
export function livesIn(history: CheckedHistory): Stay[][] {
  return spellsIn(history).map((spells) => {
    const stays = spells.map(({ install, records }): Stay => {
      const { node, view, members, incarnations } = install;
      return {
        node,
        process: processOf(install),
        view,
        members: members.map((member, rank) => processOf({ node: member, incarnation: incarnations![rank]! })),
        mayOutrunOthers: mayOutrunOthers(history, install),
        entries: records.map(({ kind, data }) => ({ kind, data }) as Entry),
      };
    });
    for (const [at, stay] of stays.entries()) Object.assign(stay, { previous: stays[at - 1], next: stays[at + 1] });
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
