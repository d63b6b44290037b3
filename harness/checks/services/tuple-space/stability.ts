import type { Operation } from "../../../history/operation.js";
import { firstOf } from "../../first-of.js";
import { describeValue } from "../../linearizability/describe-operation.js";
import type { Counterexample } from "../../property.js";
import { shownBy } from "../answers.js";
import { fits } from "./language.js";
import { type Lifetime, type Lifetimes, named, ofEachKey } from "./lifetimes.js";
import type { Trace } from "./traces.js";

function inventedOrRepeated(
  key: Lifetimes,
  { operation, found, listed, isGarbled }: Trace,
): Counterexample | undefined {
  const returned = (what: Operation["result"]): string =>
    `At ${operation.node}, ${operation.id} returned ${describeValue(what)}`;
  if (isGarbled)
    return shownBy(`${returned(operation.result)}, which is no answer to its ${operation.f}.`, [operation]);
  const spent = new Set<Lifetime>();
  return firstOf(found, ({ tuple, isTaken }) => {
    const life = key.of(tuple);
    if (!life || life.depositor.invokedAt > operation.completedAt!)
      return shownBy(`${returned(tuple)}, which nobody had deposited.`, [operation]);
    if (spent.has(life)) return shownBy(`${returned(tuple)} twice.`, [operation]);
    if (isTaken || listed) spent.add(life);
    const { taker } = life;
    if (!taker || taker === operation) return undefined;
    if (isTaken) return shownBy(`${returned(tuple)}, which ${named(taker)} withdrew too.`, [taker, operation]);
    return taker.completedAt! < operation.invokedAt
      ? shownBy(`${returned(tuple)}, which ${named(taker)} had withdrawn.`, [taker, operation])
      : undefined;
  });
}

/** A tuple that is left over when each of the takes accounts for at most one that it fits: a bipartite matching. */
function leftOver(missing: Lifetime[], takes: Lifetimes["possibleTakes"]): Lifetime | undefined {
  const accountsFor = new Map<number, Lifetime>();
  const place = (life: Lifetime, tried: Set<number>): boolean =>
    takes.some(({ pattern }, take) => {
      if (tried.has(take) || !fits(life.tuple, pattern)) return false;
      const rival = accountsFor.get(take);
      tried.add(take);
      if (rival && !place(rival, tried)) return false;
      accountsFor.set(take, life);
      return true;
    });
  return missing.find((life) => !place(life, new Set()));
}

function lost(key: Lifetimes, { operation, found, listed }: Trace): Counterexample | undefined {
  if (!listed) return undefined;
  const [start, end] = [operation.invokedAt, operation.completedAt!];
  const shown = new Set(found.map(({ tuple }) => key.of(tuple)));
  const missing = key.all.filter(
    (life) =>
      life.since < start &&
      !(life.taker && life.taker.invokedAt <= end) &&
      !shown.has(life) &&
      fits(life.tuple, listed),
  );
  const takes = key.possibleTakes.filter((take) => take.operation.invokedAt <= end);
  const gone = missing.find(({ until }) => until > end) ?? leftOver(missing, takes);
  return (
    gone &&
    shownBy(
      `${describeValue(gone.tuple)} is missing from ${named(operation)}. It had been deposited by ${named(gone.depositor)}, and no withdrawal accounts for it.`,
      [gone.depositor, operation],
    )
  );
}

export const tupleStability = ofEachKey("No tuple is lost, invented or withdrawn twice", (key) =>
  firstOf(key.traces, (trace) => inventedOrRepeated(key, trace) ?? lost(key, trace)),
);
