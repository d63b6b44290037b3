import type { InstallEvent } from "../../history/events.js";
import type { History, Incarnation, Messages, NodeRecord } from "../../history/history.js";
import { append } from "../lists-by-key.js";
import { DEFAULT_GROUP, type Group, type InstalledView, isPartitionable, type Stay } from "./view-graph.js";

export function groupNameOf(messages: Messages, message: number): string {
  return messages.group.get(message) ?? DEFAULT_GROUP;
}

/** Undefined if all nodes serve. The others are only clients, and in no group. */
export function serversOf({ header }: History): string[] | undefined {
  return header?.service === "calls" || header?.reports?.includes("executions") ? header.servers : undefined;
}

function emptyGroup(name: string, firstMembers: string[]): Group {
  const byProcess = { stays: new Map(), marks: new Map(), broadcasts: new Map(), strays: new Map() };
  return { name, firstMembers, views: new Map(), ...byProcess };
}

/** Sorts a process's record by group and by view, in one pass. */
function readProcess(
  { messages, operations }: History,
  process: Incarnation,
  groupNamed: (name: string | undefined) => Group,
): void {
  const present = new Map<Group, Stay>();
  const groupOf = (message: number): Group => groupNamed(messages.group.get(message));
  // An operation counts as a message for its timings alone, and an id that nobody broadcast concerns integrity alone.
  const real = (list: number[]): number[] => (operations.length > 0 ? [] : list.filter((m) => messages.sender[m]));
  let done = { delivered: 0, sent: 0 };
  const catchUpTo = (counts: typeof done): void => {
    for (const message of real(process.delivered.slice(done.delivered, counts.delivered))) {
      const group = groupOf(message);
      if (!present.get(group)?.delivered.push(message)) append(group.strays, process, message);
    }
    for (const message of process.sent.slice(done.sent, counts.sent)) present.get(groupOf(message))?.sent.push(message);
    done = counts;
  };

  for (const message of real(process.broadcast)) append(groupOf(message).broadcasts, process, message);
  for (const [at, mark] of process.marks.entries()) {
    const { event } = mark;
    if (event.type !== "install" && event.type !== "join" && event.type !== "leave") continue;
    const group = groupNamed(event.group);
    append(group.marks, process, at);
    if (event.type !== "install") continue;
    catchUpTo(mark);
    const next = event.members.includes(process.node.name) ? beginStay(group, process, event, at) : undefined;
    const previous = present.get(group);
    if (previous) Object.assign(previous, { until: at, isLast: false, next });
    if (next) present.set(group, next);
    else present.delete(group);
  }
  catchUpTo({ delivered: Infinity, sent: Infinity });
}

function beginStay(group: Group, process: Incarnation, event: InstallEvent, from: number): Stay {
  const view: InstalledView = group.views.get(event.view) ?? { id: event.view, group, members: new Map(), stays: [] };
  const stay = { process, view, event, from, until: process.marks.length, isLast: true, delivered: [], sent: [] };
  group.views.set(view.id, view);
  view.stays.push(stay);
  append(group.stays, process, stay);
  return stay;
}

/** Without `incarnations`, a view means the process that installed it, or else the only one that there had been. */
function identifyMembers(view: InstalledView, nodes: History["nodes"]): void {
  const { members, incarnations } = view.stays[0]!.event;
  const t = view.stays.reduce((earliest, { event }) => Math.min(earliest, event.t), Infinity);
  const installers = new Map(view.stays.map(({ process }) => [process.node, process]));
  const guess = (node: NodeRecord): Incarnation | undefined => {
    const [first, second] = node.incarnations;
    return installers.get(node) ?? (!second || t < second.restartedAt! ? first : undefined);
  };
  for (const [at, name] of members.entries()) {
    const node = nodes.get(name);
    view.members.set(name, node && (incarnations ? node.incarnations[incarnations[at]! - 1] : guess(node)));
  }
}

/** Undefined unless the nodes report partitionable views. Where they disagree on a view, the `trusted` count first. */
export function groupsOf(history: History, trusted: NodeRecord[]): Group[] | undefined {
  const { header } = history;
  if (!header || !isPartitionable(header.reports)) return undefined;
  const servers = serversOf(history);
  const members = (header.members ?? header.nodes).filter((name) => servers?.includes(name) ?? true);
  const declared = Object.entries(header.groups ?? { [DEFAULT_GROUP]: members });
  const byName = new Map(declared.map(([name, first]) => [name, emptyGroup(name, first)]));
  const groupNamed = (name = DEFAULT_GROUP): Group => {
    if (!byName.has(name)) byName.set(name, { ...emptyGroup(name, []), isStacksOwn: true });
    return byName.get(name)!;
  };
  for (const node of new Set([...trusted, ...history.nodes.values()]))
    for (const process of node.incarnations) readProcess(history, process, groupNamed);
  const groups = [...byName.values()];
  for (const { views } of groups) for (const view of views.values()) identifyMembers(view, history.nodes);
  return groups;
}
