import { type Environment, Halt, type NodeIndex } from "./environment.js";

export function membersOf(env: Environment): NodeIndex[] {
  return env.nodes.map((_, index) => index);
}

export function peersOf(env: Environment): NodeIndex[] {
  return membersOf(env).filter((node) => node !== env.self);
}

export function majorityOf(env: Environment): number {
  return Math.floor(env.nodes.length / 2) + 1;
}

/** The highest count that at least `quorum` of the nodes have reached. */
export function reachedBy(quorum: number, counts: readonly number[]): number {
  return counts.toSorted((one, other) => other - one)[quorum - 1]!;
}

/** In the crash-stop model a node that has forgotten what it sent and promised must stay out of the group. */
export function refuseRestart(env: Environment): void {
  if (env.incarnation > 1) {
    throw new Halt("this node was restarted and has lost its state; a crash-stop stack cannot take it back");
  }
}
