import { firstOf } from "../../first-of.js";
import { describeValue } from "../../linearizability/describe-operation.js";
import { shownBy } from "../answers.js";
import { named, ofEachKey } from "./lifetimes.js";

/** Which tuple a pattern finds. */

export const strongProbes = ofEachKey("An inp or rdp finds nothing only if no tuple fitted at some moment", (key) =>
  firstOf(key.traces, ({ operation, missed }) => {
    const there = missed.length > 0 ? key.presentThroughout(operation, missed)[0] : undefined;
    return (
      there &&
      shownBy(`${describeValue(there.tuple)} was there throughout ${named(operation)}, which found no match.`, [
        there.depositor,
        operation,
      ])
    );
  }),
);

export const oldestMatch = ofEachKey("Of the tuples that fit, an operation finds the one deposited first", (key) =>
  firstOf(key.traces, ({ operation, found }) =>
    firstOf(found, ({ tuple, among }) => {
      const depositor = among.length > 0 ? key.of(tuple)?.depositor : undefined;
      if (!depositor) return undefined;
      const older = key.presentThroughout(operation, among).find(({ since }) => since < depositor.invokedAt);
      return (
        older &&
        shownBy(
          `${describeValue(older.tuple)} was there throughout ${named(operation)}, which returned the younger ${describeValue(tuple)}.`,
          [older.depositor, depositor, operation],
        )
      );
    }),
  ),
);
