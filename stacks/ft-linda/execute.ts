import { Draft } from "./draft.js";
import type { Entry, StableSpaces } from "./stable-spaces.js";
import {
  type Answer,
  type Bindings,
  type Guard,
  isBlocking,
  MAIN,
  type Outcome,
  type Statement,
  type Step,
  type Tuple,
} from "./statement.js";
import { Abort, bind, evaluate, templateOf } from "./terms.js";

/** A statement, with the tuples of its caller's scratch space if it names that. */
export interface Request {
  statement: Statement;
  scratch?: Tuple[];
}

export interface Reply {
  outcome: Outcome;
  /** What the caller's scratch space is to hold. */
  scratch?: Tuple[];
}

/** Runs a statement whole or not at all. Undefined if its guards block. */
export function execute({ statement, scratch }: Request, stable: StableSpaces): Reply | undefined {
  const draft = new Draft(stable, scratch ?? []);
  try {
    const outcome = new Execution(draft).run(statement);
    if (!outcome) return undefined;
    const left = draft.commit();
    return { outcome, ...(scratch && { scratch: left }) };
  } catch (error) {
    if (!(error instanceof Abort)) throw error;
    return { outcome: { refused: error.message } };
  }
}

class Execution {
  private readonly bindings: Bindings = new Map();
  private readonly tuples: Tuple[] = [];

  constructor(private readonly draft: Draft) {}

  run(statement: Statement): Answer | undefined {
    const branch = this.choose(statement);
    if (branch === undefined) return undefined;
    if (branch !== null) for (const step of statement[branch]!.body) this.perform(step);
    return { branch, tuples: this.tuples };
  }

  /** The guard with the oldest match wins; failing that, the first negated one that has none. */
  private choose(statement: Statement): number | null | undefined {
    if (!statement[0]!.guard) return 0;
    const guards = statement.map(({ guard }, branch) => ({ guard: guard!, branch, match: this.oldestFor(guard!) }));
    const matched = guards.filter(({ match }) => match).sort((a, b) => a.match!.serial - b.match!.serial);
    const winner = matched.find(({ guard }) => !guard.not) ?? guards.find(({ guard, match }) => guard.not && !match);
    // A negated inp that finds a tuple does not hold, but still withdraws it.
    const reader = winner ?? matched[0];
    if (reader?.match) this.accept(reader.guard, reader.match);
    return winner?.branch ?? (isBlocking(guards[0]!.guard) ? undefined : null);
  }

  private perform(step: Step): void {
    const { draft, bindings } = this;
    if (step.op === "out") {
      const tuple = step.tuple.map((term) => evaluate(term, bindings));
      draft.deposit(step.space ?? MAIN, tuple);
    } else if ("from" in step) {
      for (const entry of [...draft.matches(step.from, step.pattern && templateOf(step.pattern, bindings))]) {
        if (step.op === "move") draft.withdraw(entry);
        draft.deposit(step.to, entry.tuple);
      }
    } else {
      const match = this.oldestFor(step);
      if (!match) throw new Abort(`the ${step.op} of ${step.pattern[0]} in its body has no match`);
      this.accept(step, match);
    }
  }

  private oldestFor({ space = MAIN, pattern }: Guard): Entry | undefined {
    return this.draft.matches(space, templateOf(pattern, this.bindings)).next().value;
  }

  private accept({ op, pattern }: Guard, match: Entry): void {
    if (op === "in" || op === "inp") this.draft.withdraw(match);
    bind(pattern, match.tuple, this.bindings);
    this.tuples.push(match.tuple);
  }
}
