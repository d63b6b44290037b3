import type { History, NodeRecord } from "../history/history.js";
import { type Connectivity, connectivityAtEnd } from "./connectivity.js";
import { isLeft } from "./faulty-nodes.js";
import { connectivityOfSides } from "./partitionable/sides.js";
import { isPartitionable } from "./partitionable/view-graph.js";

/** Who is to blame for what at the end of a history. */
export interface Roles {
  /** Nodes that a fault leaves faulty. */
  targets: NodeRecord[];
  peers: NodeRecord[];
  /** Peers that never crashed, or came back from each crash in a way that the manifest tolerates. */
  correct: NodeRecord[];
  connectivity: Connectivity;
}

export function diedUnasked(node: NodeRecord | undefined): boolean {
  return node?.incarnations.some(({ crash }) => crash && !crash.injected) ?? false;
}

export function rolesOf(history: History): Roles {
  const { restarts, wipes } = history.header?.tolerates ?? {};
  // To come back with amnesia asks more of a protocol than to come back.
  const isForgiven = (node: NodeRecord): boolean =>
    restarts === true && (wipes === true || !node.incarnations.some(({ wiped }) => wiped));
  const lives = (node: NodeRecord): NodeRecord["incarnations"] =>
    isForgiven(node) ? [node.latest] : node.incarnations;
  const isTarget = (node: NodeRecord): boolean =>
    lives(node).some((incarnation) => incarnation.crash?.injected) ||
    isLeft(history, node, "damaged") ||
    isLeft(history, node, "faulty") ||
    isLeft(history, node, "paused");

  const nodes = [...history.nodes.values()];
  const targets = nodes.filter(isTarget);
  const peers = nodes.filter((node) => !targets.includes(node));
  const correct = peers.filter((node) => lives(node).every((incarnation) => !incarnation.crash));
  const connectivityOf = isPartitionable(history.header?.reports) ? connectivityOfSides : connectivityAtEnd;
  return { targets, peers, correct, connectivity: connectivityOf(history, correct) };
}
