import { InputError } from "../errors.js";
import type { Link } from "../history/events.js";
import type { History, NodeRecord } from "../history/history.js";

/** Finding the majority takes cubic time. */
const MAX_NODES = 128;

/** How the correct nodes stand when the history ends. */
export interface Connectivity {
  /** The one majority whose links among one another all work, or else all correct nodes. If these go on, the group does. */
  core: NodeRecord[];
  /**
   * The correct nodes that owe deliveries: the core, if its links to the rest are all cut, so that to it the rest look
   * crashed. Under any other cut, or with a link that only half works, there is no telling what needed the missing
   * links, and there are none.
   */
  connected: NodeRecord[];
  /** The correct nodes that owe nothing. */
  cutOff: NodeRecord[];
  /** Of a partitionable stack, whose every side goes on: the sets of live nodes in touch, if the cuts are clean. */
  sides?: NodeRecord[][];
}

export function linksAtEnd(history: History, state: "cuts" | "impairs"): Link[] {
  const healed = new Set(history.faults.filter((event) => event.phase === "end").map((event) => event.fault));
  return history.faults.flatMap((event) => (healed.has(event.fault) ? [] : (event[state] ?? [])));
}

function among(links: Link[]): (from: string, to: string) => boolean {
  const keys = new Set(links.map((link) => JSON.stringify(link)));
  return (from, to) => keys.has(JSON.stringify([from, to]));
}

export function connectivityAtEnd(history: History, correct: NodeRecord[]): Connectivity {
  const [cuts, impaired] = [linksAtEnd(history, "cuts"), linksAtEnd(history, "impairs")];
  if (cuts.length + impaired.length === 0) return { core: correct, connected: correct, cutOff: [] };
  if (correct.length > MAX_NODES) {
    throw new InputError(`a history that ends with links cut may have ${MAX_NODES} correct nodes. End its faults.`);
  }
  const [isCut, isBroken] = [among(cuts), among([...cuts, ...impaired])];
  const inTouch = (one: NodeRecord, other: NodeRecord): boolean =>
    !isBroken(one.name, other.name) && !isBroken(other.name, one.name);
  const majorities = correct
    .map((node) => correct.filter((other) => inTouch(node, other)))
    .filter((side) => side.length === correct.length || side.length > history.nodes.size / 2)
    .filter((side) => side.every((one) => side.every((other) => inTouch(one, other))));
  const [main] = majorities;
  if (!main || majorities.some((side) => side.some((node) => !main.includes(node)))) {
    return { core: correct, connected: [], cutOff: correct };
  }

  const rest = correct.filter((node) => !main.includes(node));
  const looksCrashed = ({ name: outer }: NodeRecord): boolean =>
    main.every(({ name: inner }) => isCut(inner, outer) && isCut(outer, inner));
  const isRunning = (node: string): boolean => !history.nodes.get(node)?.latest.crash;
  const halfWorks = (link: Link): boolean =>
    link.every(isRunning) && !isCut(...link) && main.some(({ name }) => link.includes(name));
  const isClean = rest.every(looksCrashed) && !impaired.some(halfWorks);
  return isClean ? { core: main, connected: main, cutOff: rest } : { core: main, connected: [], cutOff: correct };
}
