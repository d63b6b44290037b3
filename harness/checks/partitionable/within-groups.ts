import { History, type Incarnation, type Messages, type NodeRecord } from "../../history/history.js";
import type { Property, View } from "../property.js";
import { groupNameOf } from "./read-groups.js";
import { groupsIn } from "./view-graph.js";

/** One group's messages and what the nodes did with them, numbered as if there were no others. */
class Excerpt {
  readonly messages: Messages;
  readonly #whole: Messages;
  readonly #numbers = new Map<number, number>();
  readonly #nodes = new Map<NodeRecord, NodeRecord>();

  constructor(whole: Messages) {
    this.#whole = whole;
    this.messages = new History().messages;
  }

  deliver(process: Incarnation, message: number): void {
    this.#partOf(process).delivered.push(this.#numberOf(message));
  }

  broadcast(process: Incarnation, message: number): void {
    const [part, number] = [this.#partOf(process), this.#numberOf(message)];
    this.messages.sender[number] = part;
    this.messages.ordinal[number] = part.broadcast.push(number) - 1;
    this.messages.deliveredBefore[number] = part.delivered.length;
  }

  /** Those of the nodes that had a part in the group. */
  among(nodes: NodeRecord[]): NodeRecord[] {
    return nodes.flatMap((node) => this.#nodes.get(node) ?? []);
  }

  #numberOf(message: number): number {
    if (!this.#numbers.has(message)) this.#numbers.set(message, this.messages.id.push(this.#whole.id[message]!) - 1);
    return this.#numbers.get(message)!;
  }

  #partOf({ node, number }: Incarnation): Incarnation {
    if (!this.#nodes.has(node)) {
      const part = { name: node.name } as NodeRecord;
      part.incarnations = node.incarnations.map((each) => ({ ...each, node: part, delivered: [], broadcast: [] }));
      part.latest = part.incarnations.at(-1)!;
      this.#nodes.set(node, part);
    }
    return this.#nodes.get(node)!.incarnations[number - 1]!;
  }
}

function excerptsOf({ messages, nodes }: View): Excerpt[] {
  const excerpts = new Map<string, Excerpt>();
  const excerptWith = (message: number): Excerpt => {
    const group = groupNameOf(messages, message);
    if (!excerpts.has(group)) excerpts.set(group, new Excerpt(messages));
    return excerpts.get(group)!;
  };
  for (const process of nodes.flatMap(({ incarnations }) => incarnations)) {
    let read = 0;
    const deliverUpTo = (count: number): void => {
      for (const message of process.delivered.slice(read, count))
        if (messages.sender[message]) excerptWith(message).deliver(process, message);
      read = count;
    };
    for (const message of process.broadcast) {
      deliverUpTo(messages.deliveredBefore[message]!);
      excerptWith(message).broadcast(process, message);
    }
    deliverUpTo(process.delivered.length);
  }
  return [...excerpts.values()];
}

/** Holds each group to a property of order by itself. Nothing orders the messages of two groups. */
export function withinGroups(property: Property): Property {
  return {
    ...property,
    check(view) {
      if (groupsIn(view).length < 2) return property.check(view);
      for (const excerpt of excerptsOf(view)) {
        const found = property.check({
          ...view,
          messages: excerpt.messages,
          nodes: excerpt.among(view.nodes),
          witnesses: excerpt.among(view.witnesses),
          correct: excerpt.among(view.correct),
        });
        if (found) return found;
      }
      return undefined;
    },
  };
}
