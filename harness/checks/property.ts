import type { ReportKind } from "../history/events.js";
import type { Incarnation, Messages, NodeRecord, RecordedOperation } from "../history/history.js";
import { quote } from "../input/wording.js";
import type { GroupView } from "./groups/view-sequence.js";
import type { Group } from "./partitionable/view-graph.js";

/** A history as one property sees it. */
export interface View {
  /** The properties that can be checked on it, by name. */
  rulebook: Record<string, Property>;
  messages: Messages;
  operations: RecordedOperation[];
  closedAt?: number;
  readUntil?: number;
  reports?: ReportKind[];
  deliversWithinMs?: number;
  /** The group's sequence of views, if its nodes report them. */
  views?: GroupView[];
  /** Each group's graph of views, if its nodes report partitionable ones. */
  groups?: Group[];
  /** With those, the sets of live nodes that are in touch at the end, if the cuts are clean. */
  sides?: NodeRecord[][];
  /** The nodes that execute calls, unless all do. */
  servers?: string[];
  nodes: NodeRecord[];
  /** The nodes whose deliveries and answers count. */
  witnesses: NodeRecord[];
  correct: NodeRecord[];
  /** The correct nodes that are not cut off at the end. */
  debtors: NodeRecord[];
  /** The nodes that the debtors must agree with. Default: one another. */
  sources?: NodeRecord[];
}

export interface Counterexample {
  /** The violation in a sentence. */
  message: string;
  /** The nodes and the ids of messages or operations that the sentence names. */
  nodes: string[];
  ids: string[];
}

/** Undefined if the property holds. */
export type Finding = Counterexample | { undecided: string } | undefined;

export interface Property {
  kind: "safety" | "liveness";
  /** What the stack must report for it to mean anything. */
  needs?: ReportKind[];
  holdsWhen: string;
  check(view: View): Finding;
}

/** An event from a trial's last moments may follow lines of other nodes that were never read, so their absence proves nothing. */
export function mayOutrunOthers({ readUntil = Infinity }: View, { t }: { t: number }): boolean {
  return t >= readUntil;
}

export function nameOf(incarnation: Incarnation): string {
  const { node, number, label } = incarnation;
  if (label) return label;
  return node.incarnations.length > 1 ? `${node.name} (incarnation ${number})` : node.name;
}

/** An id for a sentence. A damaged one can hold anything, so all but plain ones are quoted. */
export function plainId(id: string): string {
  return /^[\w.:-]{1,40}$/.test(id) ? id : quote(id);
}

export function idOf(messages: Messages, message: number): string {
  return plainId(messages.id[message]!);
}

export function nodesOf(processes: Incarnation[]): string[] {
  return [...new Set(processes.map(({ node }) => node.name))];
}

export function counterexample(view: View, message: string, where: Incarnation[], about: number[]): Counterexample {
  return {
    message,
    nodes: nodesOf(where),
    ids: about.map((number) => view.messages.id[number]!),
  };
}
