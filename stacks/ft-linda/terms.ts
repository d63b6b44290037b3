import { type Bindings, type Formal, OPCODES, type Pattern, type Term, type Tuple, type Value } from "./statement.js";

/** Ends a statement, none of whose effects then take place. */
export class Abort extends Error {}

/** A pattern whose terms have been evaluated. */
export type Template = (Value | Formal)[];

export const isFormal = (field: Term | Formal): field is Formal => typeof field === "object" && "any" in field;

export function evaluate(term: Term, bindings: Bindings): Value {
  if (typeof term !== "object") return term;
  if ("variable" in term) {
    const value = bindings.get(term.variable);
    if (value === undefined) throw new Abort(`the variable ${term.variable} is not bound`);
    return value;
  }
  const [a, b] = term.of.map((operand) => evaluate(operand, bindings));
  const value = typeof a === "number" && typeof b === "number" ? OPCODES[term.opcode](a, b) : Number.NaN;
  if (!Number.isFinite(value)) throw new Abort(`the ${term.opcode} of ${JSON.stringify([a, b])} is not a number`);
  return value;
}

export function templateOf(pattern: Pattern, bindings: Bindings): Template {
  return pattern.map((field) => (isFormal(field) ? field : evaluate(field, bindings)));
}

/** The name and the types of the fields, which a tuple shares with every template that it matches. */
export function signatureOf(fields: Template): string {
  return `${fields.map((field) => (isFormal(field) ? field.any : typeof field)[0]).join("")} ${fields[0]}`;
}

/** For a tuple of the template's signature. */
export function hasLiteralsOf(tuple: Tuple, template: Template): boolean {
  return template.every((field, at) => isFormal(field) || field === tuple[at]);
}

export function bind(pattern: Pattern, tuple: Tuple, bindings: Bindings): void {
  for (const [at, field] of pattern.entries()) if (isFormal(field) && field.as) bindings.set(field.as, tuple[at]!);
}
