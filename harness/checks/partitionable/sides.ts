import type { History, NodeRecord } from "../../history/history.js";
import { type Connectivity, linksAtEnd } from "../connectivity.js";
import { isLeft } from "../faulty-nodes.js";
import type { View } from "../property.js";

/** The nodes that are running at the end: not crashed, and not paused for good. */
export function liveNodesOf(history: History): NodeRecord[] {
  return [...history.nodes.values()].filter((node) => !node.latest.crash && !isLeft(history, node, "paused"));
}

/**
 * The sets of live nodes that are in touch at the end. Undefined unless every link among live nodes works or is cut, and
 * being in touch is symmetric and transitive.
 */
export function sidesAtEnd(history: History): NodeRecord[][] | undefined {
  const live = liveNodesOf(history);
  const cutFrom = new Map(live.map(({ name }) => [name, new Set<string>()]));
  const isAmongLive = ([from, to]: string[]): boolean => from !== to && cutFrom.has(from!) && cutFrom.has(to!);
  for (const [from, to] of linksAtEnd(history, "cuts").filter(isAmongLive)) cutFrom.get(from)!.add(to);
  const impaired = linksAtEnd(history, "impairs").filter(isAmongLive);
  if (impaired.some(([from, to]) => !cutFrom.get(from)!.has(to))) return undefined;

  const sides: NodeRecord[][] = [];
  for (const node of live) {
    const side = sides.find(([first]) => !cutFrom.get(node.name)!.has(first!.name));
    if (!side?.push(node)) sides.push([node]);
  }
  const isClean = (side: NodeRecord[]): boolean => {
    const inside = new Set(side.map(({ name }) => name));
    const cutsJustTheRest = (cut: Set<string>): boolean =>
      cut.size === live.length - side.length && ![...cut].some((name) => inside.has(name));
    return side.every(({ name }) => cutsJustTheRest(cutFrom.get(name)!));
  };
  return sides.every(isClean) ? sides : undefined;
}

/** Every side owes progress, however small it is. Under any other cuts views may go on changing, and nobody does. */
export function connectivityOfSides(history: History, correct: NodeRecord[]): Connectivity {
  const sides = sidesAtEnd(history);
  return sides
    ? { core: correct, connected: correct, cutOff: [], sides }
    : { core: correct, connected: [], cutOff: correct };
}

/** Without clean sides nobody is a debtor, and a stall is whatever falls short of one side for all. */
export function sidesIn({ sides, nodes }: View): NodeRecord[][] {
  return sides ?? [nodes.filter(({ latest }) => !latest.crash)];
}

export function areInTouch(view: View, one: NodeRecord, other: NodeRecord): boolean {
  return sidesIn(view).some((side) => side.includes(one) && side.includes(other));
}

/** One side as a liveness property sees it. The debtors must keep up with the sources. */
export interface Side {
  nodes: NodeRecord[];
  debtors: NodeRecord[];
  sources: NodeRecord[];
}

export function accountsBySide(view: View): Side[] {
  const { debtors, sources = debtors } = view;
  return sidesIn(view).map((nodes) => ({
    nodes,
    debtors: nodes.filter((node) => debtors.includes(node)),
    sources: nodes.filter((node) => sources.includes(node)),
  }));
}
