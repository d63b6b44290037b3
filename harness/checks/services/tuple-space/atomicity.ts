import { firstOf } from "../../first-of.js";
import { describeValue } from "../../linearizability/describe-operation.js";
import type { Counterexample } from "../../property.js";
import { shownBy } from "../answers.js";
import { fits, type Tuple } from "./language.js";
import { type Lifetime, type Lifetimes, named, ofEachKey } from "./lifetimes.js";
import type { Trace } from "./traces.js";

/** A statement of which the list shows one effect, and proves another not to have happened. */
function halfShown(key: Lifetimes, list: Trace, statements: Trace[]): Counterexample | undefined {
  const [start, end] = [list.operation.invokedAt, list.operation.completedAt!];
  const shown = new Set(list.found.map(({ tuple }) => key.of(tuple)));
  const inSight = (tuples: Tuple[]): Lifetime[] =>
    tuples.filter((tuple) => fits(tuple, list.listed!)).flatMap((tuple) => key.of(tuple) ?? []);
  const isYetToCome = (life: Lifetime): boolean =>
    !shown.has(life) && key.possibleTakers(life).every(({ invokedAt }) => invokedAt > end);

  return firstOf(statements, ({ operation, found, deposits }) => {
    if (operation.invokedAt > end) return undefined;
    const taken = inSight(found.filter(({ isTaken }) => isTaken).map(({ tuple }) => tuple));
    return firstOf(deposits.map(inSight), (put) => {
      const done = put.find((life) => shown.has(life)) ?? taken.find((life) => life.since < start && !shown.has(life));
      const undone = done && (taken.find((life) => shown.has(life)) ?? put.find(isYetToCome));
      if (!undone) return undefined;
      const effect = (life: Lifetime): string =>
        `${put.includes(life) ? "deposit" : "withdrawal"} of ${describeValue(life.tuple)}`;
      return shownBy(
        `Of ${named(operation)}, ${named(list.operation)} shows the ${effect(done)} but not the ${effect(undone)}.`,
        [operation, list.operation],
      );
    });
  });
}

export const statementAtomicity = ofEachKey("A list shows all of a statement's effects or none", (key) => {
  const statements = key.traces.filter(({ operation }) => operation.f === "statement");
  return firstOf(key.traces, (trace) => trace.listed && halfShown(key, trace, statements));
});
