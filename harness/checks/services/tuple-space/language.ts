import { z } from "zod";
import { InputError } from "../../../errors.js";
import type { Operation } from "../../../history/operation.js";
import { describeValue } from "../../linearizability/describe-operation.js";

/** What clients ask of a tuple space. docs/tuple-spaces.md has the meaning of each function. */

const scalar = z.union([z.string(), z.number(), z.boolean()]);
const tuple = z.array(scalar).min(1);
const pattern = z.array(z.union([scalar, z.strictObject({ any: z.enum(["string", "number", "boolean"]) })])).min(1);

const guard = z.strictObject({ op: z.enum(["in", "rd", "inp", "rdp"]), pattern, not: z.boolean().optional() });
const step = z.union([
  z.strictObject({ op: z.literal("out"), tuple }),
  z.strictObject({ op: z.enum(["in", "rd"]), pattern }),
]);
const statement = z
  .array(z.strictObject({ guard: guard.optional(), body: z.array(step) }))
  .min(1)
  .refine((branches) => branches.length === 1 || branches.every(({ guard: own }) => own && !own.not));
const answer = z.object({ branch: z.int().min(0).nullable(), tuples: z.array(tuple) });

export type Tuple = z.output<typeof tuple>;
export type Pattern = z.output<typeof pattern>;
export type Guard = z.output<typeof guard>;
export type Step = z.output<typeof step>;
export type Statement = z.output<typeof statement>;
/** The branch that ran, and what its guard and then its body found. */
export type Answer = z.output<typeof answer>;

const SINGLE_READS = ["in", "rd", "inp", "rdp"];

/** The other functions are those of the programs, whose tuples no client sees. */
export function isOnTuples({ f }: Operation): boolean {
  return f === "out" || f === "list" || f === "statement" || SINGLE_READS.includes(f);
}

export const blocks = ({ op }: Guard): boolean => op === "in" || op === "rd";
export const removes = ({ op }: Guard | Step): boolean => op === "in" || op === "inp";

export function fits(candidate: Tuple, wanted: Pattern): boolean {
  if (candidate.length !== wanted.length) return false;
  return wanted.every((field, at) =>
    typeof field === "object" ? typeof candidate[at] === field.any : field === candidate[at],
  );
}

export function argumentOf<Value>({ id, f, value }: Operation, schema: z.ZodType<Value>, kind: string): Value {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  throw new InputError(`the ${f} ${id} has the value ${describeValue(value)}. Give it ${kind}.`);
}

export function patternOf(operation: Operation): Pattern {
  return argumentOf(operation, pattern, 'a pattern, such as ["job", { "any": "number" }]');
}

/** A single operation is the shortest of statements. Not for a `list`. */
export function statementOf(operation: Operation): Statement {
  const { f } = operation;
  if (f === "out") return [{ body: [{ op: f, tuple: argumentOf(operation, tuple, 'a tuple, such as ["job", 7]') }] }];
  if (f !== "statement") return [{ guard: { op: f as Guard["op"], pattern: patternOf(operation) }, body: [] }];
  return argumentOf(operation, statement, "a list of branches; of several, each needs a guard that is not negated");
}

/** Undefined if the result has not the shape of its function's. */
export function answerOf({ f, result = null }: Operation): Answer | undefined {
  if (f === "out") return { branch: 0, tuples: [] };
  if (f === "statement") return answer.safeParse(result).data;
  return answer.safeParse(result === null ? { branch: null, tuples: [] } : { branch: 0, tuples: [result] }).data;
}

/** Undefined if the result of a `list` is no list of tuples. */
export function listingOf({ result }: Operation): Tuple[] | undefined {
  return answer.shape.tuples.safeParse(result).data;
}
