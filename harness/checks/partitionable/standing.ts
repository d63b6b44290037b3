import type { Incarnation, Mark, Messages, NodeRecord } from "../../history/history.js";
import { type Group, lastStayOf, type Stay } from "./view-graph.js";

/** Who is meant to be in a group, by the first members and the orders since, and which broadcasts it must then deliver. */

export function marksOf(group: Group, process: Incarnation): Mark[] {
  return (group.marks.get(process) ?? []).map((at) => process.marks[at]!);
}

export function lastOrderTo(group: Group, process: Incarnation): string | undefined {
  return marksOf(group, process).findLast(({ event }) => event.type !== "install")?.event.type;
}

export function wasTold(group: Group, processes: Incarnation[], order: "join" | "leave"): boolean {
  return processes.some((process) => marksOf(group, process).some(({ event }) => event.type === order));
}

/** A restarted process has forgotten its node's orders, so after one to leave it may come back or stay out. */
export function beginsInside(group: Group, { node, number }: Incarnation): boolean {
  const isFirstMember = group.firstMembers.includes(node.name);
  return isFirstMember && !wasTold(group, node.incarnations.slice(0, number - 1), "leave");
}

/** Whether the node is a member in the end, or ought to be. */
export function belongs(group: Group, node: NodeRecord): boolean {
  const order = lastOrderTo(group, node.latest);
  if (order) return order === "join";
  return beginsInside(group, node.latest) || lastStayOf(group, node) !== undefined;
}

/** For each of the process's stays, how many broadcasts it had been given while it was last outside the group. */
export function entriesOf(group: Group, process: Incarnation): Map<Stay, number> {
  const entries = new Map<Stay, number>();
  let previous: Stay | undefined;
  for (const stay of group.stays.get(process) ?? []) {
    const entry = !previous && beginsInside(group, process) ? 0 : process.marks[stay.from]!.broadcast;
    entries.set(stay, previous?.next ? entries.get(previous)! : entry);
    previous = stay;
  }
  return entries;
}

/** The broadcasts to the group that the node must deliver if it is correct. Leaving cancels those that are under way. */
export function owedBroadcasts(messages: Messages, group: Group, node: NodeRecord): number[] {
  const { latest } = node;
  if (lastOrderTo(group, latest) === "leave") return [];
  const last = lastStayOf(group, node);
  const hasYetToEnter = !group.stays.has(latest) && beginsInside(group, latest);
  const from = last ? entriesOf(group, latest).get(last)! : hasYetToEnter ? 0 : Infinity;
  return (group.broadcasts.get(latest) ?? []).filter((message) => messages.ordinal[message]! >= from);
}
