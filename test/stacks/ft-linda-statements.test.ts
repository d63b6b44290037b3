import { expect, test } from "vitest";
import { execute } from "../../stacks/ft-linda/execute.js";
import { StableSpaces } from "../../stacks/ft-linda/stable-spaces.js";
import type { Statement, Tuple } from "../../stacks/ft-linda/statement.js";
import { TupleReplica } from "../../stacks/ft-linda/tuple-replica.js";
import { flawIn } from "../../stacks/ft-linda/well-formed.js";

const x = { variable: "x" };
const number = { any: "number", as: "x" };
const guard = (op: string, name: string, not = false) => ({ op, pattern: [name, number], not });
const out = (...tuple: unknown[]) => ({ op: "out", tuple });
const [a1, b2, a3] = [
  ["a", 1],
  ["b", 2],
  ["a", 3],
];

/** Runs it on a main space of a1, b2 and a3. */
function run(statement: Statement, scratch?: Tuple[]) {
  expect(flawIn(statement)).toBeUndefined();
  const spaces = new StableSpaces();
  for (const tuple of [a1, b2, a3]) spaces.deposit("main", tuple);
  const reply = execute({ statement, scratch }, spaces);
  const left = spaces.entries.map(({ space, tuple }) => (space === "main" ? tuple : { [space]: tuple }));
  return { ...reply, left };
}

test.each([
  ["in takes the oldest match", [{ guard: guard("in", "a"), body: [out("c", x)] }], 0, [a1], [b2, a3, ["c", 1]]],
  ["rd leaves it", [{ guard: guard("rd", "a"), body: [] }], 0, [a1], [a1, b2, a3]],
  ["an inp that misses runs no body", [{ guard: guard("inp", "c"), body: [out("c")] }], null, [], [a1, b2, a3]],
  ["a negated miss does", [{ guard: guard("rdp", "c", true), body: [out("c")] }], 0, [], [a1, b2, a3, ["c"]]],
  ["a negated inp still withdraws", [{ guard: guard("inp", "b", true), body: [out("c")] }], null, [b2], [a1, a3]],
  [
    "the oldest tuple picks the branch",
    ["b", "a"].map((name) => ({ guard: guard("in", name), body: [] })),
    1,
    [a1],
    [b2, a3],
  ],
  ["of true guards the first wins", [{ body: [] }, { body: [out("c")] }], 0, [], [a1, b2, a3]],
  ["types must match", [{ guard: { op: "rdp", pattern: ["a", { any: "string" }] }, body: [] }], null, [], [a1, b2, a3]],
  [
    "a body sees its own deposit",
    [{ body: [out("c", 5), { op: "in", pattern: ["c", number] }] }],
    0,
    [["c", 5]],
    [a1, b2, a3],
  ],
  [
    "move takes all matches",
    [{ body: [{ op: "move", from: "main", to: "far", pattern: ["a", number] }] }],
    0,
    [],
    [b2, { far: a1 }, { far: a3 }],
  ],
])("%s", (_, statement, branch, tuples, left) => {
  expect(run(statement)).toEqual({ outcome: { branch, tuples }, left });
});

test("opcodes compute with what the guard has bound", () => {
  const terms = ["plus", "minus", "min", "max"].map((opcode) => ({ opcode, of: [x, 7] }));
  expect(run([{ guard: guard("rd", "b"), body: [out("c", ...terms)] }]).left.at(-1)).toEqual(["c", 9, -5, 2, 7]);
});

test("copy fills the scratch space, and move empties it", () => {
  const [copy, move] = [
    { op: "copy", from: "main", to: "scratch" },
    { op: "move", from: "scratch", to: "main" },
  ];
  expect(run([{ body: [copy] }], [])).toMatchObject({ scratch: [a1, b2, a3], left: [a1, b2, a3] });
  expect(run([{ body: [move] }], [["c"]])).toMatchObject({ scratch: [], left: [a1, b2, a3, ["c"]] });
});

test.each([
  [{ op: "in", pattern: ["none"] }, "the in of none in its body has no match"],
  [out("c", { variable: "y" }), "the variable y is not bound"],
  [out("c", { opcode: "plus", of: [x, "one"] }), 'the plus of [1,"one"] is not a number'],
])("a statement that aborts at %j changes no space", (step, refused) => {
  const body = [{ op: "move", from: "scratch", to: "main" }, step];
  expect(run([{ guard: guard("in", "a"), body }], [["c"]])).toEqual({ outcome: { refused }, left: [a1, b2, a3] });
});

test.each([
  [[], "a statement is a list"],
  [[{}], "needs a body"],
  [[{ guard: guard("in", "a", true), body: [] }], "negate only inp or rdp"],
  [[{ body: [out("a", number)] }], "is no step"],
  [[{ body: [out("a", null)] }], "is no step"],
  [["in", "inp"].map((op) => ({ guard: guard(op, "a"), body: [] })), "all true, all blocking or all boolean"],
])("%j is refused", (statement, flaw) => {
  expect(flawIn(statement)).toContain(flaw);
});

test("a deposit wakes parked statements oldest first: readers up to the first remover, and what that one frees", () => {
  const answered: string[] = [];
  const replica = new TupleReplica({ self: 0 }, [], (id) => answered.push(id));
  const submit = (id: string, branch: object): void =>
    replica.apply({ id, payload: Buffer.from(JSON.stringify({ statement: [branch] })), commutes: false }, 0);
  submit("freed", { guard: guard("in", "b"), body: [] });
  submit("reader", { guard: guard("rd", "a"), body: [] });
  submit("remover", { guard: guard("in", "a"), body: [out("b", x)] });
  submit("late", { guard: guard("in", "a"), body: [] });
  submit("deposit", { body: [out("a", 1)] });
  expect(answered).toEqual(["deposit", "reader", "remover", "freed"]);
});
