import { InputError } from "../../../errors.js";
import type { Operation } from "../../../history/operation.js";
import { firstOf } from "../../first-of.js";
import { describeValue } from "../../linearizability/describe-operation.js";
import { canonical } from "../../linearizability/identity.js";
import { listsBy } from "../../lists-by-key.js";
import type { Counterexample, Property } from "../../property.js";
import { witnessed } from "../answers.js";
import { fits, isOnTuples, type Pattern, type Tuple } from "./language.js";
import { type Trace, traceOf } from "./traces.js";

/** No tuple is deposited twice, so the answers tell when each one was surely there, with no search for an order. */
export interface Lifetime {
  tuple: Tuple;
  depositor: Operation;
  /** The first operation that returned it as taken. */
  taker?: Operation;
  /** It had come by this time, and had not gone before `until`. */
  since: number;
  until: number;
}

/** The operations and the tuples of one key. */
export class Lifetimes {
  readonly #byTuple = new Map<string, Lifetime>();
  readonly all: Lifetime[];
  /** Each is one tuple that an operation of unknown outcome may have taken. */
  readonly possibleTakes: { operation: Operation; pattern: Pattern }[];

  constructor(readonly traces: Trace[]) {
    for (const { operation, deposits } of traces) for (const tuple of deposits.flat()) this.#deposit(tuple, operation);
    for (const { operation, found } of traces) {
      for (const { tuple, isTaken } of found) {
        const life = this.of(tuple);
        if (!life) continue;
        life.since = Math.min(life.since, operation.completedAt!);
        life.until = Math.max(life.until, operation.invokedAt);
        if (isTaken) life.taker ??= operation;
      }
    }
    this.all = [...this.#byTuple.values()];
    this.possibleTakes = traces.flatMap(({ operation, mayTake }) => mayTake.map((pattern) => ({ operation, pattern })));
  }

  /** Undefined if nobody deposited it. */
  of(tuple: Tuple): Lifetime | undefined {
    return this.#byTuple.get(canonical(tuple));
  }

  /** Those that fit one of the patterns, and were there from the start of an answered operation to its end. */
  presentThroughout({ invokedAt, completedAt }: Operation, patterns: Pattern[]): Lifetime[] {
    return this.all.filter(
      ({ tuple, since, until }) =>
        since < invokedAt && until > completedAt! && patterns.some((pattern) => fits(tuple, pattern)),
    );
  }

  /** The operations that took it, or may have. */
  possibleTakers({ tuple, taker }: Lifetime): Operation[] {
    if (taker) return [taker];
    return this.possibleTakes.filter(({ pattern }) => fits(tuple, pattern)).map(({ operation }) => operation);
  }

  #deposit(tuple: Tuple, depositor: Operation): void {
    const earlier = this.of(tuple)?.depositor;
    if (earlier) {
      throw new InputError(
        `${earlier.id} and ${depositor.id} both deposit ${describeValue(tuple)}. Give each tuple a number of its own.`,
      );
    }
    const since = depositor.outcome === "ok" ? depositor.completedAt! : Infinity;
    this.#byTuple.set(canonical(tuple), { tuple, depositor, since, until: -Infinity });
  }
}

/** A safety property that looks at each key by itself. */
export function ofEachKey(holdsWhen: string, flawIn: (key: Lifetimes) => Counterexample | undefined): Property {
  return {
    kind: "safety",
    holdsWhen,
    check(view) {
      const onTuples = witnessed(view).filter((operation) => isOnTuples(operation) && operation.outcome !== "failed");
      const byKey = listsBy(onTuples.map(traceOf), ({ operation }) => canonical(operation.key));
      return firstOf(byKey.values(), (traces) => flawIn(new Lifetimes(traces)));
    },
  };
}

export const named = ({ f, id, node }: Operation): string => `the ${f} ${id} at ${node}`;
