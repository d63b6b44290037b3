import { type Guard, isBlocking, OPCODES, type Statement } from "./statement.js";

// Every replica runs what one host sends, so the host checks a client's statement first.

type Fields = Record<string, unknown>;

const fieldsOf = (value: unknown): Fields => (typeof value === "object" && value !== null ? (value as Fields) : {});
const isText = (value: unknown): boolean => typeof value === "string";
const isTextIfAny = (value: unknown): boolean => value === undefined || isText(value);
const isAmong = (value: unknown, ...choices: string[]): boolean => choices.includes(value as string);

function isTerm(term: unknown): boolean {
  if (isText(term) || typeof term === "boolean" || Number.isFinite(term)) return true;
  const { variable, opcode, of, any } = fieldsOf(term);
  if (any !== undefined) return false;
  if (variable !== undefined) return isText(variable);
  return isAmong(opcode, ...Object.keys(OPCODES)) && Array.isArray(of) && of.length === 2 && of.every(isTerm);
}

function isField(field: unknown): boolean {
  const { any, as } = fieldsOf(field);
  return isTerm(field) || (isAmong(any, "string", "number", "boolean") && isTextIfAny(as));
}

function isNamedList(list: unknown, isItem: (item: unknown) => boolean): boolean {
  return Array.isArray(list) && isText(list[0]) && list.every(isItem);
}

function isStep(step: unknown): boolean {
  const { op, tuple, pattern, space, from, to } = fieldsOf(step);
  if (isAmong(op, "move", "copy"))
    return isText(from) && isText(to) && (pattern === undefined || isNamedList(pattern, isField));
  if (!isTextIfAny(space) || from !== undefined) return false;
  return op === "out" ? isNamedList(tuple, isTerm) : isAmong(op, "in", "rd") && isNamedList(pattern, isField);
}

function isGuard(guard: unknown): boolean {
  const { op, not = false, ...rest } = fieldsOf(guard);
  const isNegatable = isAmong(op, "inp", "rdp");
  return (isNegatable || (isAmong(op, "in", "rd") && !not)) && isStep({ ...rest, op: "rd" });
}

const kindOf = (guard?: Guard): string => (guard ? (isBlocking(guard) ? "blocking" : "boolean") : "true");

/** Why this is no statement, if it is none. */
export function flawIn(statement: unknown): string | undefined {
  if (!Array.isArray(statement) || statement.length === 0) return "a statement is a list of one or more branches";
  for (const { guard, body } of statement.map(fieldsOf)) {
    if (guard !== undefined && !isGuard(guard))
      return `${JSON.stringify(guard)} is no guard. Give an op and a pattern that begins with a name, and negate only inp or rdp`;
    if (!Array.isArray(body)) return "a branch needs a body, which may be an empty list";
    const odd = body.findIndex((step) => !isStep(step));
    if (odd >= 0)
      return `${JSON.stringify(body[odd])} is no step. Write an out, in, rd, move or copy, whose tuple or pattern begins with a name`;
  }
  const kinds = new Set((statement as Statement).map(({ guard }) => kindOf(guard)));
  return kinds.size > 1 ? "the guards of a disjunction must be all true, all blocking or all boolean" : undefined;
}
