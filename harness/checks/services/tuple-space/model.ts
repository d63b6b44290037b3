import type { Operation } from "../../../history/operation.js";
import { sameValue } from "../../linearizability/identity.js";
import type { Model } from "../../linearizability/model.js";
import {
  type Answer,
  answerOf,
  blocks,
  fits,
  isOnTuples,
  patternOf,
  removes,
  type Statement,
  statementOf,
  type Tuple,
} from "./language.js";

/** The sequential tuple space. Its state is the tuples of one key, oldest first. */

/** Undefined if the statement cannot run here: its guards block, or its body misses. */
function perform(before: Tuple[], branches: Statement): { after: Tuple[]; answer: Answer } | undefined {
  const oldest = before.find((tuple) => branches.some(({ guard }) => guard && fits(tuple, guard.pattern)));
  const branch = oldest ? branches.findIndex(({ guard }) => fits(oldest, guard!.pattern)) : 0;
  const { guard, body } = branches[branch]!;
  if (guard && blocks(guard) && !oldest) return undefined;

  const tuples = oldest ? [oldest] : [];
  let after = oldest && removes(guard!) ? before.toSpliced(before.indexOf(oldest), 1) : before;
  if (guard && Boolean(oldest) === Boolean(guard.not)) return { after, answer: { branch: null, tuples } };
  for (const step of body) {
    if (step.op === "out") {
      after = [...after, step.tuple];
      continue;
    }
    const at = after.findIndex((tuple) => fits(tuple, step.pattern));
    if (at < 0) return undefined;
    tuples.push(after[at]!);
    if (removes(step)) after = after.toSpliced(at, 1);
  }
  return { after, answer: { branch, tuples } };
}

/** The search tries each operation in many states. */
const parsed = new WeakMap<Operation, { statement: Statement; answer: Answer | undefined }>();

export const tupleSpaceModel: Model<Tuple[]> = {
  name: "tuple space",
  initial: [],
  isRead: (operation) => !isOnTuples(operation) || ["rd", "rdp", "list"].includes(operation.f),
  step(tuples, operation) {
    if (!isOnTuples(operation)) return tuples;
    const isUnknown = operation.outcome === "unknown";
    if (operation.f === "list") {
      const pattern = patternOf(operation);
      const listing = tuples.filter((tuple) => fits(tuple, pattern));
      return isUnknown || sameValue(listing, operation.result) ? tuples : undefined;
    }
    if (!parsed.has(operation))
      parsed.set(operation, { statement: statementOf(operation), answer: answerOf(operation) });
    const { statement, answer } = parsed.get(operation)!;
    const done = perform(tuples, statement);
    return done && (isUnknown || sameValue(done.answer, answer)) ? done.after : undefined;
  },
};
