import type { Operation } from "../../../history/operation.js";
import { firstOf } from "../../first-of.js";
import { describeValue } from "../../linearizability/describe-operation.js";
import { canonical } from "../../linearizability/identity.js";
import type { Counterexample } from "../../property.js";
import { shownBy } from "../answers.js";
import { type Lifetime, type Lifetimes, named, ofEachKey } from "./lifetimes.js";
import type { Trace } from "./traces.js";

function disagreement(key: Lifetimes, lists: [Trace, Trace]): Counterexample | undefined {
  const operations = lists.map(({ operation }) => operation);
  const start = Math.min(...operations.map(({ invokedAt }) => invokedAt));
  const end = Math.max(...operations.map(({ completedAt }) => completedAt!));
  const mayComeBetween = ({ invokedAt, completedAt, outcome }: Operation): boolean =>
    invokedAt <= end && (outcome === "unknown" || completedAt! >= start);
  const contents = lists.map(({ found }) => new Set(found.flatMap(({ tuple }) => key.of(tuple) ?? [])));
  const isInBoth = (life: Lifetime): boolean => contents.every((content) => content.has(life));
  const both = operations.map(named).join(" and ");

  const odd = contents
    .flatMap((content) => [...content])
    .find((life) => !isInBoth(life) && ![life.depositor, ...key.possibleTakers(life)].some(mayComeBetween));
  if (odd) {
    const why = "though nothing deposited or withdrew it in between";
    return shownBy(`${describeValue(odd.tuple)} is in only one of ${both}, ${why}.`, operations);
  }
  const [one, other] = contents.map((content) => [...content].filter(isInBoth)) as [Lifetime[], Lifetime[]];
  const at = one.findIndex((life, place) => life !== other[place]);
  if (at < 0) return undefined;
  const pair = `${describeValue(one[at]!.tuple)} and ${describeValue(other[at]!.tuple)}`;
  return shownBy(`${pair} are in opposite orders in ${both}.`, operations);
}

export const replicaAgreement = ofEachKey(
  "Two nodes list the same tuples in the same order, but for what was deposited or withdrawn in between",
  (key) => {
    /** By pattern, each node's latest list so far. */
    const latest = new Map<string, Map<string, Trace>>();
    return firstOf(key.traces, (list) => {
      if (!list.listed) return undefined;
      const alike = latest.get(canonical(list.listed)) ?? new Map<string, Trace>();
      latest.set(canonical(list.listed), alike.set(list.operation.node, list));
      return firstOf(alike.values(), (other) => (other === list ? undefined : disagreement(key, [other, list])));
    });
  },
);
