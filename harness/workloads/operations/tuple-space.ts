import { z } from "zod";
import { duration } from "../../campaign/fields.js";
import { MOST_DEPTH, MOST_SUBTASKS } from "../../checks/services/tuple-space/bag-of-tasks.js";
import { type Call, defineOperations, operationFields } from "./operation-load.js";
import { KINDS, listOf, PROGRAM_KINDS, tupleCalls, USUAL_MIX } from "./tuple-calls.js";

export const tupleSpaceSchema = z.strictObject({
  type: z.literal("tuple-space"),
  ...operationFields("2s"),
  mix: z
    .partialRecord(z.enum(KINDS), z.number().min(0).max(1e6))
    .refine((mix) => Object.values(mix).some(Boolean), "give some kind a weight above 0, such as: { submit: 1 }")
    .prefault(USUAL_MIX)
    .describe("How often each kind of call is made, in proportion. Default: some of each."),
  keys: z.int().min(1).max(1000).default(8).describe("How many names the tuples have: t0, t1 and so on."),
  deposits: z.int().min(1).max(256).default(2).describe("The tuples that a batch or a swap deposits."),
  subtasks: z.int().min(0).max(MOST_SUBTASKS).default(2).describe("The subtasks of a task above the depth 0."),
  depth: z.int().min(0).max(MOST_DEPTH).default(1).describe("The levels of subtasks below a submitted task."),
  work: duration.prefault("10ms").describe("How long a worker takes over each task or subtask."),
});

export type TupleSpaceWorkload = z.output<typeof tupleSpaceSchema>;

/** The reads come first, as they are made again while the programs have work left. */
function finalSteps({ mix, keys }: TupleSpaceWorkload): (() => Call)[][] {
  const reads = ["failures", ...(mix.increment ? ["counter"] : []), ...(mix.submit ? ["tasks"] : [])];
  const hasTuples = KINDS.some((kind) => mix[kind] && !PROGRAM_KINDS.includes(kind));
  return [
    reads.map((key) => () => ({ f: "read", key })),
    Array.from({ length: hasTuples ? keys : 0 }, (_, at) => () => listOf(`t${at}`)),
  ];
}

export const tupleSpace = defineOperations<TupleSpaceWorkload>(
  "Linda's operations, guarded statements, a counter and a bag of tasks",
  {
    service: "tuple-space",
    functions: () => ["out", "in", "rd", "inp", "rdp", "list", "statement", "increment", "submit", "read"],
    calls: tupleCalls,
    finalSteps,
    converges: true,
  },
);
