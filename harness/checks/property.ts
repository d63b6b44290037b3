import type { Incarnation, Messages, NodeRecord } from "../history/history.js";
import { quote } from "../input/wording.js";

/** A history as one property sees it. */
export interface View {
  messages: Messages;
  /** The nodes whose deliveries count. */
  witnesses: NodeRecord[];
  correct: NodeRecord[];
  /** The correct nodes that are not cut off at the end. */
  debtors: NodeRecord[];
}

export interface Counterexample {
  /** The violation in a sentence. */
  message: string;
  /** The nodes and message ids that the sentence names. */
  nodes: string[];
  ids: string[];
}

export interface Property {
  kind: "safety" | "liveness";
  holdsWhen: string;
  check(view: View): Counterexample | undefined;
}

export function nameOf(incarnation: Incarnation): string {
  const { node, number } = incarnation;
  return node.incarnations.length > 1 ? `${node.name} (incarnation ${number})` : node.name;
}

/** An id for a sentence. A damaged one can hold anything, so all but plain ones are quoted. */
export function idOf(messages: Messages, message: number): string {
  const id = messages.id[message]!;
  return /^[\w.:-]{1,40}$/.test(id) ? id : quote(id);
}

export function counterexample(view: View, message: string, where: Incarnation[], about: number[]): Counterexample {
  return {
    message,
    nodes: [...new Set(where.map((incarnation) => incarnation.node.name))],
    ids: about.map((number) => view.messages.id[number]!),
  };
}
