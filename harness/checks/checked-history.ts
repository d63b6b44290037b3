import type { ExecuteLine, InstallLine, RecordLine } from "../adapters/node-protocol.js";
import type { Incarnation, Messages, NodeRecord } from "../history/history.js";
import type { Operation } from "../history/operation.js";
import type { View } from "./property.js";
import { witnessed } from "./services/answers.js";

/** Where and when something was seen. */
export interface Sighting {
  node: string;
  /** 1 at first, and one more after each restart of the node. */
  incarnation: number;
  t: number;
  /** Rises through all sightings of one process. Lines that are read together have one time, so go by this. */
  position: number;
}

/** A broadcast or a delivery. */
export interface MessageSighting extends Sighting {
  id: string;
  /** If the workload has groups: the one that it was sent to. */
  group?: string;
}

/**
 * A history as a user's property sees it. A broken safety property is checked again with the targets' deliveries and
 * reports left out and their operations `unknown`, to tell whether the fault escaped them.
 */
export interface CheckedHistory {
  nodes: string[];
  correct: string[];
  /** The nodes whose deliveries and reports are here. */
  witnesses: string[];
  /** The nodes that a liveness property may hold to account: as a rule, the correct ones that are not cut off. */
  debtors: string[];
  /** The debtors, in sets that are in touch at the end. Only a partitionable stack has several. */
  sides: string[][];
  operations: Operation[];
  /** The operations that begin from here on are the final ones. */
  closedAt?: number;
  /** What is seen from here on may follow lines of other nodes that were never read. */
  readUntil?: number;
  /** Each of these lists is in each node's own order. */
  broadcasts: MessageSighting[];
  deliveries: MessageSighting[];
  installs: (Sighting & InstallLine)[];
  executions: (Sighting & ExecuteLine)[];
  records: (Sighting & RecordLine)[];
  crashes: Sighting[];
}

type Sightings = Pick<CheckedHistory, "broadcasts" | "deliveries" | "installs" | "executions" | "records" | "crashes">;

const LISTS = { install: "installs", execute: "executions", record: "records" } as const;

const namesOf = (nodes: NodeRecord[]): string[] => nodes.map(({ name }) => name);

/** Goes through a process's broadcasts, deliveries and reports in the order in which they came. */
function addSightings(to: Sightings, process: Incarnation, messages: Messages, isWitness: boolean): void {
  const { node, number, broadcast, delivered, deliveredAt, marks, crash } = process;
  let [position, sent, got] = [0, 0, 0];
  const at = (t: number): Sighting => ({ node: node.name, incarnation: number, t, position: position++ });
  const about = (message: number, t: number): MessageSighting => {
    const group = messages.group.get(message);
    return { id: messages.id[message]!, ...at(t), ...(group && { group }) };
  };
  const catchUp = (broadcasts: number, deliveries: number): void => {
    while (sent < broadcasts || got < deliveries) {
      const next = broadcast[sent]!;
      if (sent < broadcasts && messages.deliveredBefore[next]! <= got) {
        to.broadcasts.push(about(next, messages.sentAt[next]!));
        sent++;
      } else {
        if (isWitness) to.deliveries.push(about(delivered[got]!, deliveredAt[got]!));
        got++;
      }
    }
  };
  for (const mark of isWitness ? marks : []) {
    const { event } = mark;
    if (!Object.hasOwn(LISTS, event.type)) continue;
    catchUp(mark.broadcast, mark.delivered);
    const list: Sighting[] = to[LISTS[event.type as keyof typeof LISTS]];
    list.push({ ...structuredClone(event), ...at(event.t) });
  }
  catchUp(broadcast.length, delivered.length);
  if (crash) to.crashes.push(at(crash.t));
}

/** All of it is a copy, so that one property cannot change what the next one sees. */
export function checkedHistoryOf(view: View): CheckedHistory {
  const { messages, nodes, witnesses, closedAt, readUntil } = view;
  const seen: Sightings = { broadcasts: [], deliveries: [], installs: [], executions: [], records: [], crashes: [] };
  for (const node of nodes) {
    for (const process of node.incarnations) addSightings(seen, process, messages, witnesses.includes(node));
  }
  return {
    nodes: namesOf(nodes),
    correct: namesOf(view.correct),
    witnesses: namesOf(witnesses),
    debtors: namesOf(view.debtors),
    sides: (view.sides ?? [nodes])
      .map((side) => namesOf(view.debtors.filter((node) => side.includes(node))))
      .filter((side) => side.length > 0),
    operations: structuredClone(witnessed(view)),
    closedAt,
    readUntil,
    ...seen,
    // There the messages only stand for the operations.
    ...(view.operations.length > 0 && { broadcasts: [], deliveries: [] }),
  };
}
