import type { Outcome, Pattern, Statement, Step, Tuple } from "../statement.js";
import type { Host } from "./host.js";

// The counter is one tuple. An increment withdraws it, and deposits its successor.

export const FIRST_COUNTER: Tuple = ["counter", 0];
export const COUNTER: Pattern = ["counter", { any: "number", as: "count" }];

const count = { variable: "count" };
const successor: Step = { op: "out", tuple: ["counter", { opcode: "plus", of: [count, 1] }] };

/** An atomic increment never holds the counter, so it has nothing to mark. */
export function increment({ linda, name, isAtomic, recovers }: Host, then: (outcome: Outcome) => void): void {
  const marker = ["counting", name, count];
  const marked: Step[] = [{ op: "out", tuple: marker }, successor, { op: "in", pattern: marker }];
  linda.run([{ guard: { op: "in", pattern: COUNTER }, body: recovers && !isAtomic ? marked : [successor] }], then);
}

/** Puts the counter back, if the failed host has marked it. */
export function counterRecovery(failed: string): Statement {
  const marker: Pattern = ["counting", failed, { any: "number", as: "count" }];
  return [{ guard: { op: "inp", pattern: marker }, body: [{ op: "out", tuple: ["counter", count] }] }];
}
