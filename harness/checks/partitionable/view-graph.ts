import type { InstallEvent } from "../../history/events.js";
import type { Incarnation, NodeRecord } from "../../history/history.js";
import { firstOf } from "../first-of.js";
import { plainId, type View } from "../property.js";

/** The views of a partitionable stack. They split and merge, so each group has a graph of them, and no sequence. */

export const DEFAULT_GROUP = "";

export interface Group {
  name: string;
  firstMembers: string[];
  /** The workload does not know it, so it has no first members, and nodes come and go as the stack sees fit. */
  isStacksOwn?: boolean;
  views: Map<string, InstalledView>;
  stays: Map<Incarnation, Stay[]>;
  /** The places in each process's marks of its installs, and of the orders to join or leave. */
  marks: Map<Incarnation, number[]>;
  /** Each process's broadcasts to the group. */
  broadcasts: Map<Incarnation, number[]>;
  /** What each process delivered while it was in no view of the group. */
  strays: Map<Incarnation, number[]>;
}

export interface InstalledView {
  id: string;
  group: Group;
  /** By node, as its first stay has them. Undefined where there is no telling which process of a node is meant. */
  members: Map<string, Incarnation | undefined>;
  stays: Stay[];
}

/** One process's time in one view. An install that does not list its node is a departure, and begins none. */
export interface Stay {
  process: Incarnation;
  view: InstalledView;
  event: InstallEvent;
  /** Places in the process's marks: of the install, and of the group's next or else the end. */
  from: number;
  until: number;
  /** The direct successor at this process. */
  next?: Stay;
  /** The process's record ends in it. */
  isLast: boolean;
  delivered: number[];
  sent: number[];
}

export function isPartitionable(reports: readonly string[] | undefined): boolean {
  return reports?.includes("partitionable-views") ?? false;
}

export function groupsIn(view: View): Group[] {
  return view.groups ?? [];
}

export function staysAt(group: Group, nodes: NodeRecord[]): Stay[] {
  return nodes.flatMap(({ incarnations }) => incarnations).flatMap((process) => group.stays.get(process) ?? []);
}

export function witnessedStays(view: View): Stay[] {
  return groupsIn(view).flatMap((group) => staysAt(group, view.witnesses));
}

/** The stay in which the node's latest process ends, if it ends in a view. */
export function lastStayOf(group: Group, { latest }: NodeRecord): Stay | undefined {
  const stay = group.stays.get(latest)?.at(-1);
  return stay?.isLast ? stay : undefined;
}

/** A view that does not tell which process of a node it means may mean any. */
export function lists({ members }: InstalledView, process: Incarnation): boolean {
  return members.has(process.node.name) && (members.get(process.node.name) ?? process) === process;
}

/** The processes that both views are known to list. */
export function commonMembers(one: InstalledView, other: InstalledView): Incarnation[] {
  return [...one.members].flatMap(([name, process]) => (process && other.members.get(name) === process ? process : []));
}

/** Whether the later view lists a process that the earlier one does not. */
export function hasNewcomer(earlier: InstalledView, later: InstalledView): boolean {
  return [...later.members].some(([name, process]) =>
    process ? !lists(earlier, process) : !earlier.members.has(name),
  );
}

/** One stay for each pair of a view and a direct successor that the nodes went through. */
export function passagesAt(group: Group, nodes: NodeRecord[]): Required<Stay>[] {
  const seen = new Map<InstalledView, Set<InstalledView>>();
  return staysAt(group, nodes).filter((stay): stay is Required<Stay> => {
    if (!stay.next || seen.get(stay.view)?.has(stay.next.view)) return false;
    seen.set(stay.view, (seen.get(stay.view) ?? new Set<InstalledView>()).add(stay.next.view));
    return true;
  });
}

/** The first finding among the view's groups. */
export function findInGroups<Found>(view: View, find: (group: Group) => Found | undefined): Found | undefined {
  return firstOf(groupsIn(view), find);
}

/** For the end of a phrase, such as " of g2". Empty for the default group. */
export function ofGroup({ name }: Group): string {
  return name === DEFAULT_GROUP ? "" : ` of ${plainId(name)}`;
}

export function titleOf({ id, group }: Pick<InstalledView, "id" | "group">): string {
  return `view ${plainId(id)}${ofGroup(group)}`;
}

export function titleWithMembers(view: InstalledView): string {
  return `${titleOf(view)} (${[...view.members.keys()].join(", ")})`;
}
