import type { Operation } from "../../../history/operation.js";
import {
  type Answer,
  answerOf,
  blocks,
  fits,
  type Guard,
  listingOf,
  type Pattern,
  patternOf,
  removes,
  type Statement,
  type Step,
  statementOf,
  type Tuple,
} from "./language.js";

export interface Find {
  tuple: Tuple;
  /** It should be the oldest tuple that fits any of these. A `list` has none. */
  among: Pattern[];
  isTaken: boolean;
}

/** What one operation did to the tuples, as far as its call and its answer tell. */
export interface Trace {
  operation: Operation;
  found: Find[];
  /** The patterns that it says nothing fitted. */
  missed: Pattern[];
  /** What it deposited; with an unknown outcome, a list for each branch that it may have run. */
  deposits: Tuple[][];
  /** With an unknown outcome: it may have taken one tuple for each. */
  mayTake: Pattern[];
  /** The pattern of an answered `list`. */
  listed?: Pattern;
  /** Its result is no answer to its call. */
  isGarbled?: boolean;
}

const depositsOf = (body: Step[]): Tuple[] => body.flatMap((step) => (step.op === "out" ? [step.tuple] : []));
const readsOf = (body: Step[]): Guard[] => body.filter((step) => step.op !== "out");

function answered(branches: Statement, { branch, tuples }: Answer): Partial<Trace> | undefined {
  const chosen = branches[branch ?? 0];
  if (!chosen) return undefined;
  const { guard } = chosen;
  if (branch === null && (!guard || blocks(guard))) return undefined;
  const guards = branches.flatMap((each) => (each.guard ? [each.guard.pattern] : []));
  const hasMatch = guard !== undefined && (branch === null) === Boolean(guard.not);
  const body = branch === null ? [] : chosen.body;
  const reads = [...(hasMatch ? [guard] : []), ...readsOf(body)];
  if (reads.length !== tuples.length || reads.some(({ pattern }, at) => !fits(tuples[at]!, pattern))) return undefined;
  return {
    found: reads.map((read, at) => ({
      tuple: tuples[at]!,
      among: read === guard ? guards : [read.pattern],
      isTaken: removes(read),
    })),
    missed: hasMatch ? [] : guards,
    deposits: [depositsOf(body)],
  };
}

function listing(operation: Operation): Partial<Trace> | undefined {
  const listed = patternOf(operation);
  if (operation.outcome !== "ok") return {};
  const tuples = listingOf(operation);
  if (!tuples?.every((tuple) => fits(tuple, listed))) return undefined;
  return { listed, found: tuples.map((tuple) => ({ tuple, among: [], isTaken: false })) };
}

function effects(operation: Operation): Partial<Trace> | undefined {
  const branches = statementOf(operation);
  if (operation.outcome === "ok") {
    const answer = answerOf(operation);
    return answer && answered(branches, answer);
  }
  const reads = branches.flatMap(({ guard, body }) => [...(guard ? [guard] : []), ...readsOf(body)]);
  return {
    deposits: branches.map(({ body }) => depositsOf(body)),
    mayTake: reads.filter(removes).map(({ pattern }) => pattern),
  };
}

/** Of an operation on tuples that has not failed. */
export function traceOf(operation: Operation): Trace {
  const known = operation.f === "list" ? listing(operation) : effects(operation);
  return { operation, found: [], missed: [], deposits: [], mayTake: [], ...(known ?? { isGarbled: true }) };
}
