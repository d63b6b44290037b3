// The language of atomic guarded statements. A statement is plain JSON, and travels as it is written.

export type Value = string | number | boolean;
/** Its first field is its name. */
export type Tuple = Value[];

export const OPCODES = {
  plus: (a: number, b: number): number => a + b,
  minus: (a: number, b: number): number => a - b,
  min: Math.min,
  max: Math.max,
};

export type Term = Value | { variable: string } | { opcode: keyof typeof OPCODES; of: [Term, Term] };
/** Matches any value of the type, and binds it to the variable `as`. */
export type Formal = { any: "string" | "number" | "boolean"; as?: string };
export type Pattern = (Term | Formal)[];

/** The stable space that a step means unless it names another. */
export const MAIN = "main";
/** The calling process's own volatile space. Any other name is that of a stable, shared one. */
export const SCRATCH = "scratch";

export interface Guard {
  op: "in" | "rd" | "inp" | "rdp";
  pattern: Pattern;
  space?: string;
  /** For `inp` and `rdp`: the body runs if nothing matches. */
  not?: boolean;
}

export type Step =
  | { op: "out"; tuple: Term[]; space?: string }
  | { op: "in" | "rd"; pattern: Pattern; space?: string }
  /** Without a pattern, all tuples. */
  | { op: "move" | "copy"; from: string; to: string; pattern?: Pattern };

/** Without a guard, the guard is true. */
export interface Branch {
  guard?: Guard;
  body: Step[];
}

/** Several branches are a disjunction. */
export type Statement = Branch[];

export type Bindings = Map<string, Value>;

export interface Answer {
  /** Null if the guards were boolean, and none held. */
  branch: number | null;
  /** What the guard, and then each `in` and `rd` of the body, has found. */
  tuples: Tuple[];
}

/** A statement that is refused has had no effect, unless it was run as single operations and `isPartial`. */
export type Outcome = Answer | { refused: string; isPartial?: boolean };

/** What a process keeps to itself. It runs one statement at a time. */
export interface Scratch {
  tuples: Tuple[];
}

export interface Linda {
  /** Calls back later, and never from within this call. */
  run(statement: Statement, then: (outcome: Outcome) => void, scratch?: Scratch): void;
}

export const isBlocking = ({ op }: Guard): boolean => op === "in" || op === "rd";

export function spacesOf(statement: Statement): string[] {
  return statement
    .flatMap(({ guard, body }): (Guard | Step)[] => (guard ? [guard, ...body] : body))
    .flatMap((step) => ("from" in step ? [step.from, step.to] : [step.space ?? MAIN]));
}
