import type { Link } from "../history/events.js";
import type { History, NodeRecord } from "../history/history.js";

/** How the correct nodes stand when the history ends. */
export interface Connectivity {
  /** The correct nodes that owe deliveries: all of them, or under an unhealed partition the majority side. */
  connected: NodeRecord[];
  cutOff: NodeRecord[];
  /** No link at all joins the two lists, so that to the connected nodes the others look crashed. */
  clean: boolean;
}

function linksCutAtEnd(history: History): Link[] {
  const healed = new Set(history.faults.filter((event) => event.phase === "end").map((event) => event.fault));
  return history.faults.flatMap((event) => (healed.has(event.fault) ? [] : (event.cuts ?? [])));
}

export function connectivityAtEnd(history: History, correct: NodeRecord[]): Connectivity {
  const cuts = new Set(linksCutAtEnd(history).map((link) => JSON.stringify(link)));
  if (cuts.size === 0) return { connected: correct, cutOff: [], clean: true };
  const isCut = (from: NodeRecord, to: NodeRecord): boolean => cuts.has(JSON.stringify([from.name, to.name]));
  const joined = (a: NodeRecord, b: NodeRecord): boolean => !isCut(a, b) && !isCut(b, a);

  const sideOf = (first: NodeRecord): NodeRecord[] => {
    const side = [first];
    for (const node of correct) if (node !== first && side.every((member) => joined(member, node))) side.push(node);
    return correct.filter((node) => side.includes(node));
  };
  const sides = correct.map(sideOf);
  const connected = sides.find((side) => side.length === correct.length || side.length > history.nodes.size / 2) ?? [];
  const cutOff = correct.filter((node) => !connected.includes(node));
  const clean = cutOff.every((outer) => connected.every((inner) => isCut(outer, inner) && isCut(inner, outer)));
  return { connected, cutOff, clean };
}
