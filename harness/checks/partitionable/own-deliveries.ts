import type { Incarnation } from "../../history/history.js";
import { count } from "../../input/wording.js";
import { type Counterexample, counterexample, idOf, nameOf, type Property, type View } from "../property.js";
import { entriesOf, owedBroadcasts } from "./standing.js";
import { findInGroups, type Group } from "./view-graph.js";

/** What a sender does with its own messages. */

export const validity: Property = {
  kind: "liveness",
  holdsWhen: "A correct member delivers each of its own broadcasts",
  check(view) {
    const { messages } = view;
    const isBack = new Uint8Array(messages.id.length);
    for (const { latest } of view.debtors)
      for (const message of latest.delivered) if (messages.sender[message] === latest) isBack[message] = 1;
    return findInGroups(view, (group) => {
      for (const node of view.debtors) {
        const missing = owedBroadcasts(messages, group, node).filter((message) => !isBack[message]);
        const [first] = missing;
        if (first === undefined) continue;
        const more = missing.length > 1 ? `, nor ${count(missing.length - 1, "more broadcast")} of its own` : "";
        const sentence = `${nameOf(node.latest)} broadcast ${idOf(messages, first)} and never delivered it${more}.`;
        return counterexample(view, sentence, [node.latest], [first]);
      }
      return undefined;
    });
  },
};

/** A process may pass over what it was given before it last entered the group. Repeats concern integrity alone. */
function firstMisorder(view: View, group: Group, process: Incarnation): Counterexample | undefined {
  const { messages } = view;
  const own = group.broadcasts.get(process) ?? [];
  const seen = new Set<number>();
  const misorder = (earlier: number, later: number): Counterexample => {
    const [a, b] = [idOf(messages, earlier), idOf(messages, later)];
    const how = process.delivered.includes(earlier) ? "before" : "without";
    const sentence = `${nameOf(process)} broadcast ${a} and then ${b}, but delivered ${b} ${how} ${a}.`;
    return counterexample(view, sentence, [process], [earlier, later]);
  };
  let next = 0;
  for (const [{ delivered }, entry] of entriesOf(group, process)) {
    for (const message of delivered) {
      if (messages.sender[message] !== process || seen.has(message)) continue;
      if (next > 0 && messages.ordinal[message]! < messages.ordinal[own[next - 1]!]!)
        return misorder(message, own[next - 1]!);
      for (; own[next] !== message; next++)
        if (messages.ordinal[own[next]!]! >= entry) return misorder(own[next]!, message);
      seen.add(message);
      next++;
    }
  }
  return undefined;
}

export const localFifo: Property = {
  kind: "safety",
  holdsWhen: "A process delivers its own messages to a group in their order, without gaps",
  check(view) {
    const processes = view.witnesses.flatMap(({ incarnations }) => incarnations);
    return findInGroups(view, (group) => processes.map((process) => firstMisorder(view, group, process)).find(Boolean));
  },
};
