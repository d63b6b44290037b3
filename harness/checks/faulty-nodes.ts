import type { History, NodeRecord } from "../history/history.js";

/** A fault that blames its node says so as it starts, which counts only if it then has an effect. */
export function isLeft({ faults }: History, node: NodeRecord, state: "paused" | "damaged" | "faulty"): boolean {
  const tookEffect = (position: number): boolean =>
    faults.some(({ fault, phase }) => fault === position && phase === "effect");
  return faults.some(
    (event) => event.node === node.name && event.leaves === state && (state !== "faulty" || tookEffect(event.fault)),
  );
}
