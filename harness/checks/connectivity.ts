import type { Link } from "../history/events.js";
import type { History, NodeRecord } from "../history/history.js";

/** How the correct nodes stand when the history ends. */
export interface Connectivity {
  /**
   * The correct nodes that owe deliveries. Under an unhealed partition these are a majority whose links among one
   * another all work and whose links to the rest are all cut, so that to them the rest look crashed. Under any other
   * cut, or with a link that only half works, there is no telling what needed the missing links, and there are none.
   */
  connected: NodeRecord[];
  cutOff: NodeRecord[];
}

function linksAtEnd(history: History, state: "cuts" | "impairs"): Link[] {
  const healed = new Set(history.faults.filter((event) => event.phase === "end").map((event) => event.fault));
  return history.faults.flatMap((event) => (healed.has(event.fault) ? [] : (event[state] ?? [])));
}

export function connectivityAtEnd(history: History, correct: NodeRecord[]): Connectivity {
  const cuts = new Set(linksAtEnd(history, "cuts").map((link) => JSON.stringify(link)));
  const isRunning = (node: string): boolean => !history.nodes.get(node)?.latest.crash;
  const halfWorks = (link: Link): boolean => link.every(isRunning) && !cuts.has(JSON.stringify(link));
  if (linksAtEnd(history, "impairs").some(halfWorks)) return { connected: [], cutOff: correct };
  if (cuts.size === 0) return { connected: correct, cutOff: [] };
  const isCut = (from: NodeRecord, to: NodeRecord): boolean => cuts.has(JSON.stringify([from.name, to.name]));
  const isClean = (side: NodeRecord[]): boolean =>
    side.every((inner) =>
      correct.every(
        (other) => isCut(inner, other) === isCut(other, inner) && isCut(inner, other) !== side.includes(other),
      ),
    );
  const sides = correct.map((node) => correct.filter((other) => !isCut(node, other)));
  const isMain = (side: NodeRecord[]): boolean =>
    side.length === correct.length || side.length > history.nodes.size / 2;
  const connected = sides.find((side) => isMain(side) && isClean(side)) ?? [];
  return { connected, cutOff: correct.filter((node) => !connected.includes(node)) };
}
