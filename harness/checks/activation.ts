import type { History } from "../history/history.js";

/** Whether any flipped byte was used. `no` needs every flip to have been watched to its end or to the trial's. */
export type Activated = "yes" | "no" | "unknown";

/** Null if there was no memory flip. */
export function activationOf({ faults }: History): Activated | null {
  const flips = faults.filter(({ phase, evidence }) => phase === "effect" && evidence?.region !== undefined);
  const verdicts = faults.filter(({ phase }) => phase === "activation").map(({ evidence }) => evidence?.activated);
  if (flips.length === 0) return null;
  if (verdicts.includes("yes")) return "yes";
  const allWatched = flips.every(({ evidence }) => evidence?.tracked === true);
  return allWatched && verdicts.every((verdict) => verdict === "no") ? "no" : "unknown";
}
