import type { Environment } from "../kit/environment.js";
import {
  type Bindings,
  type Branch,
  type Linda,
  type Outcome,
  SCRATCH,
  type Scratch,
  type Statement,
  type Step,
  type Tuple,
} from "./statement.js";
import { Abort, bind, evaluate, templateOf } from "./terms.js";

/** Yields single operations, and gets the outcome of each. */
type Sequence = Generator<Branch, Outcome, Outcome>;

/** Linda without atomic statements: it runs each as single operations, one after another, on the same stable spaces. */
export class PlainLinda implements Linda {
  constructor(
    private readonly env: Environment,
    private readonly runtime: Linda,
  ) {}

  run(statement: Statement, then: (outcome: Outcome) => void, scratch: Scratch = { tuples: [] }): void {
    const sequence = new Splitter().split(statement, scratch);
    const resume = (next: IteratorResult<Branch, Outcome>): void => {
      if (next.done) this.env.defer(() => then(next.value));
      else this.runtime.run([next.value], (outcome) => resume(sequence.next(outcome)), scratch);
    };
    resume(sequence.next());
  }
}

class Splitter {
  private readonly bindings: Bindings = new Map();
  private readonly tuples: Tuple[] = [];
  private isPartial = false;

  *split(statement: Statement, scratch: Scratch): Sequence {
    if (statement.length > 1) return { refused: "plain Linda has no disjunction" };
    const { guard, body } = statement[0]!;
    try {
      const branch = guard ? yield* this.single({ guard, body: [] }) : 0;
      if (branch !== null) for (const step of body) yield* this.perform(step, scratch);
      return { branch, tuples: this.tuples };
    } catch (error) {
      if (!(error instanceof Abort)) throw error;
      return { refused: error.message, isPartial: this.isPartial };
    }
  }

  private *perform(step: Step, scratch: Scratch): Generator<Branch, void, Outcome> {
    if (step.op === "out") {
      yield* this.single({ body: [{ ...step, tuple: step.tuple.map((term) => evaluate(term, this.bindings)) }] });
    } else if (!("from" in step)) {
      yield* this.single({ body: [{ ...step, pattern: templateOf(step.pattern, this.bindings) }] });
    } else if (step.op === "move" && step.from === SCRATCH && !step.pattern) {
      // A plain program would keep these in variables, and deposit them one by one.
      for (const tuple of scratch.tuples.splice(0))
        yield* this.single({ body: [{ op: "out", tuple, space: step.to }] });
    } else throw new Abort(`plain Linda has no ${step.op}`);
  }

  private *single(operation: Branch): Generator<Branch, number | null, Outcome> {
    const outcome = yield operation;
    if ("refused" in outcome) throw new Abort(outcome.refused);
    this.isPartial = true;
    const [tuple] = outcome.tuples;
    const read = operation.guard ?? operation.body[0]!;
    if (tuple && "pattern" in read) {
      bind(read.pattern!, tuple, this.bindings);
      this.tuples.push(tuple);
    }
    return outcome.branch;
  }
}
