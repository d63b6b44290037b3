import type { RandomNode, RoleHolder } from "../campaign/fields.js";
import type { Random } from "../campaign/random.js";

/** Turns `random` and roles into names, in whichever fields of a fault they stand. */

/** `Value` with each `From` in it, at any depth, turned into a `To`. */
export type Replaced<Value, From, To> = Value extends From
  ? To
  : Value extends object
    ? { [Key in keyof Value]: Replaced<Value[Key], From, To> }
    : Value;

export type Named<Value> = Replaced<Value, RandomNode | RoleHolder, string>;

/** These fields hold the stack's own words, which may look like a node's name. */
export const OWN_WORDS = ["message", "port", "role", "sends", "becomes", "as"];

function isChoice(value: unknown): value is RandomNode | RoleHolder {
  return typeof value === "object" && value !== null && ("random" in value || "role" in value);
}

function mapLeaves(value: unknown, map: (leaf: unknown) => unknown): unknown {
  if (typeof value !== "object" || value === null || isChoice(value)) return map(value);
  if (Array.isArray(value)) return value.map((inner) => mapLeaves(inner, map));
  const fields = Object.entries(value);
  return Object.fromEntries(
    fields.map(([key, inner]) => [key, OWN_WORDS.includes(key) ? inner : mapLeaves(inner, map)]),
  );
}

function leavesOf(value: unknown): unknown[] {
  const leaves: unknown[] = [];
  mapLeaves(value, (leaf) => leaves.push(leaf));
  return leaves;
}

/** The roles by which these fields name nodes. */
export function rolesIn(fields: object): string[] {
  return leavesOf(fields).flatMap((leaf) => (isChoice(leaf) && "role" in leaf ? [leaf.role] : []));
}

/** Gives each choice the best of its candidates that the fields do not name yet or, failing that, the best. */
function choose(
  fields: object,
  candidatesFor: (choice: RandomNode | RoleHolder) => string[],
  onChosen?: (node: string, choice: RandomNode | RoleHolder) => void,
): unknown {
  const named = new Set(leavesOf(fields));
  return mapLeaves(fields, (leaf) => {
    if (!isChoice(leaf)) return leaf;
    const candidates = candidatesFor(leaf);
    const node = candidates.find((candidate) => !named.has(candidate)) ?? candidates[0];
    if (node === undefined) return leaf;
    named.add(node);
    onChosen?.(node, leaf);
    return node;
  });
}

const poolOf = (choice: RandomNode | RoleHolder, nodes: string[]): string[] =>
  "random" in choice && choice.random !== "any" ? choice.random : nodes;

/** Draws each random node, and adds it to `drawn`. The nodes that are in there come last. */
export function drawNodes<Fields extends object>(
  fields: Fields,
  nodes: string[],
  random: Random,
  drawn: Set<string>,
): Replaced<Fields, RandomNode, string> {
  const candidatesFor = (choice: RandomNode | RoleHolder): string[] =>
    "role" in choice
      ? []
      : random.shuffled(poolOf(choice, nodes)).sort((one, other) => Number(drawn.has(one)) - Number(drawn.has(other)));
  return choose(fields, candidatesFor, (node) => drawn.add(node)) as Replaced<Fields, RandomNode, string>;
}

/** Every role must have a holder. `holdersOf` lists the best first. */
export function resolveRoles<Fields extends object>(
  fields: Fields,
  holdersOf: (role: string) => string[],
  onResolved: (node: string, role: string) => void,
): Named<Fields> {
  const roleOf = (choice: RandomNode | RoleHolder): string => (choice as RoleHolder).role;
  const report = (node: string, choice: RandomNode | RoleHolder): void => onResolved(node, roleOf(choice));
  return choose(fields, (choice) => holdersOf(roleOf(choice)), report) as Named<Fields>;
}

/** One way in which the choices may fall, for checking the rest of a fault before any is made. */
export function withStandIns<Fields extends object>(fields: Fields, nodes: string[]): Named<Fields> {
  return choose(fields, (choice) => poolOf(choice, nodes)) as Named<Fields>;
}
