import { describe, expect, test } from "vitest";
import { checkHistory } from "../../../harness/checks/check-history.js";
import { tupleLosses } from "../../../harness/checks/services/tuple-space/losses.js";
import { tupleSpaceService } from "../../../harness/checks/services/tuple-space/tuple-space.js";
import { historyOf } from "../../../harness/history/history.js";
import { operationSharesOf } from "../../../harness/workloads/operations/operation-load.js";
import { tupleSpace, tupleSpaceSchema } from "../../../harness/workloads/operations/tuple-space.js";

/** A call and its answer. With `until` it stays under way for that many further steps. */
type Step =
  { f: string; node?: string; until?: number; outcome?: string; [field: string]: unknown } | "closing" | "crash";

const PROPERTIES = ["linearizability", ...Object.keys(tupleSpaceService.properties)];
const ANY = ["t", { any: "string" }, { any: "number" }];
const [RED, BLUE] = [ANY.with(1, "red"), ANY.with(1, "blue")];
const [a, b, c] = [
  ["t", "red", 1],
  ["t", "red", 2],
  ["t", "blue", 3],
];

const out = (value: unknown) => ({ f: "out", key: "t", value });
const inp = (result: unknown, value = RED) => ({ f: "inp", key: "t", value, result });
const rdp = (result: unknown) => ({ ...inp(result), f: "rdp" });
const list = (...result: unknown[]) => ({ f: "list", key: "t", value: ANY, result });
const outs = (...tuples: unknown[]) => tuples.map((tuple) => ({ op: "out", tuple }));
const statement = (value: object[], branch: number | null, ...tuples: unknown[]) => ({
  f: "statement",
  key: "t",
  value,
  result: { branch, tuples },
});
const batch = statement([{ body: outs(a, b) }], 0);
const swap = statement([{ guard: { op: "inp", pattern: RED }, body: outs(c) }], 0, a);
const either = [RED, BLUE].map((pattern) => ({ guard: { op: "inp", pattern }, body: [] }));
const unless = [{ guard: { op: "inp", pattern: RED, not: true }, body: outs(c) }];
const unknown = (step: object) => ({ ...step, outcome: "unknown", result: undefined });
const increment = { f: "increment" };
const submit = { f: "submit", value: { task: "7", subtasks: 2, depth: 1 } };
const TREE = ["7", "7.1", "7.2"];
const read = (key: string, result: unknown) => ({ f: "read", key, result });
const tasks = (results: string[], pending: string[] = []) => read("tasks", { results, pending });
/** n2 crashes, and n1 makes the final read. */
const inTheEnd = (step: Step): Step[] => ["crash", "closing", step];

function eventsOf(steps: Step[], claims = PROPERTIES) {
  const events = steps.flatMap((step, at) => {
    const [t, id] = [10 * at, `o${at + 1}`];
    if (step === "closing") return [{ t, type: step }];
    if (step === "crash") return [{ t, type: step, node: "n2", injected: true }];
    const { node = "n1", until = 0, outcome = "ok", result, ...call } = step;
    return [
      { t, node, type: "invoke", id, ...call },
      { t: t + 5 + 10 * until, node, type: "complete", id, outcome, result },
    ];
  });
  const header = { type: "header", version: 1, nodes: ["n1", "n2"], service: "tuple-space", claims };
  return [header, ...events.sort((one, other) => one.t - other.t)];
}

const check = (steps: Step[], properties: string[]) => checkHistory(eventsOf(steps), { properties }).violations;

describe.each<[string, [string, Step[], string][]]>([
  [
    "tuple-stability",
    [
      ["a lost tuple", [out(a), list()], '["t","red",1] is missing from the list o2 at n1'],
      ["two lost, and one take in doubt", [out(a), out(b), unknown(inp(null)), list()], "is missing"],
      ["a loss that a take of another colour cannot explain", [out(c), unknown(inp(null)), list()], "is missing"],
      ["a tuple that comes back", [out(a), unknown(inp(null)), list(), list(a)], "is missing"],
      ["an invented tuple", [rdp(a), out(a)], "which nobody had deposited"],
      ["the tuple of a failed deposit", [{ ...out(a), outcome: "failed" }, list(a)], "which nobody had deposited"],
      ["two withdrawals", [out(a), { ...inp(a), until: 1 }, inp(a)], "which the inp o2 at n1 withdrew too"],
      ["a read after the withdrawal", [out(a), inp(a), rdp(a)], "had withdrawn"],
      ["a tuple listed twice", [out(a), list(a, a)], "twice"],
      ["a tuple that does not fit", [out(c), inp(c)], "no answer to its inp"],
      ["a blocking read that gives up", [{ ...inp(null), f: "in" }], "no answer to its in"],
    ],
  ],
  [
    "statement-atomicity",
    [
      [
        "one of two deposits",
        [{ ...batch, until: 1 }, list(a)],
        'shows the deposit of ["t","red",1] but not the deposit',
      ],
      ["half of a statement in doubt", [unknown(batch), list(b)], "but not the deposit"],
      ["a withdrawal without its deposit", [out(a), { ...swap, until: 1 }, list()], "shows the withdrawal"],
      ["a deposit without its withdrawal", [out(a), { ...swap, until: 1 }, list(a, c)], "but not the withdrawal"],
    ],
  ],
  [
    "strong-probes",
    [
      ["a miss beside a match", [out(a), rdp(null), inp(a)], "was there throughout the rdp o2"],
      ["a negated guard that holds", [out(a), statement(unless, 0), list(a, c)], "found no match"],
    ],
  ],
  [
    "oldest-match",
    [
      ["the younger tuple", [out(a), out(b), inp(b), list(a)], 'returned the younger ["t","red",2]'],
      ["the branch with the younger tuple", [out(c), out(a), statement(either, 0, a), list(c)], "younger"],
    ],
  ],
  [
    "replica-agreement",
    [
      ["other tuples", [out(a), list(a), { ...list(), node: "n2" }], "is in only one of"],
      [
        "another order",
        [{ ...out(a), until: 1 }, out(b), list(a, b), { ...list(b, a), node: "n2" }],
        "opposite orders",
      ],
    ],
  ],
])("%s", (property, cases) => {
  test.each(cases)("catches %s, as does the model", (_, steps, message) => {
    expect(check(steps, [property, "linearizability"])).toMatchObject([
      { property, message: expect.stringContaining(message) },
      { property: "linearizability" },
    ]);
  });
});

test.each<[string, string, Step[]]>([
  ["failure-notification", "has no failure tuple for n2", inTheEnd(read("failures", []))],
  ["failure-accuracy", '1 failure tuple for "n2", which crashed 0 times', [read("failures", ["n2"])]],
  ["failure-accuracy", "2 failure tuples", inTheEnd(read("failures", ["n2", "n2"]))],
  ["counter-integrity", "shows 2 counter tuples", [increment, read("counter", [1, 1])]],
  ["counter-integrity", "is 0, but", [increment, read("counter", [0])]],
  ["counter-integrity", "is 2, but", [unknown(increment), read("counter", [2]), increment]],
  ["counter-integrity", "which is not a list of whole numbers", [read("counter", 0)]],
  ["counter-survival", "finds no counter tuple", [increment, ...inTheEnd(read("counter", []))]],
  ["task-uniqueness", 'more than one result for 1 task, first "7.2"', [submit, tasks([...TREE, "7.2"])]],
  ["task-uniqueness", '"7.3", which nobody had submitted', [submit, tasks(["7.3"])]],
  ["task-completion", 'no result for 1 task, first "7.1"', [submit, ...inTheEnd(tasks(["7", "7.2"]))]],
  ["task-completion", 'first "7"', [unknown(submit), ...inTheEnd(tasks(["7.1"]))]],
  ["task-completion", "still pending", [submit, ...inTheEnd(tasks(TREE, ["7"]))]],
])("%s catches a read that %s", (property, message, steps) => {
  expect(check(steps, [property])).toMatchObject([{ message: expect.stringContaining(message) }]);
});

test.each<[string, Step[]]>([
  ["calls one after another", [out(a), out(b), swap, rdp(b), inp(b), inp(null), list(c)]],
  ["concurrent deposits in either order", [{ ...out(a), until: 1 }, out(b), inp(b), list(a)]],
  ["a miss during the deposit", [{ ...out(a), until: 1 }, rdp(null), list(a)]],
  ["takes in doubt that account for all", [out(a), out(c), unknown(inp(null, ANY)), unknown(inp(null)), list()]],
  ["a statement in doubt that comes late", [unknown(batch), list(), { ...list(a, b), node: "n2" }]],
  ["a deposit of a statement that is taken at once", [{ ...batch, until: 2 }, inp(a), list(b)]],
  ["a negated inp that withdraws", [out(a), statement(unless, null, a), statement(unless, 0), list(c)]],
  ["a blocking in", [{ ...inp(a), f: "in", until: 1 }, out(a), list()]],
  ["an increment in doubt", [increment, unknown(increment), read("counter", [1]), ...inTheEnd(read("counter", [2]))]],
  ["a task in doubt that never came", [unknown(submit), ...inTheEnd(tasks([]))]],
  ["all results", [submit, tasks(["7"], ["7.1"]), ...inTheEnd(tasks(TREE)), read("failures", ["n2"])]],
])("every property holds for %s", (_, steps) => {
  const isFinal = steps.includes("closing");
  expect(check(steps, isFinal ? PROPERTIES : PROPERTIES.slice(0, 6))).toEqual([]);
});

test("a history with malformed or repeated tuples is refused", () => {
  expect(() => check([out(7)], ["tuple-stability"])).toThrow(
    'the out o1 has the value 7. Give it a tuple, such as ["job", 7].',
  );
  expect(() => check([out(a), out(a)], ["tuple-stability"])).toThrow("Give each tuple a number of its own.");
});

test("losses are counted from the last final read, and only where the trial waits for the work", () => {
  const other = { f: "submit", value: { ...submit.value, task: "8" } };
  const steps = [submit, other, ...inTheEnd(tasks([])), tasks(["7", "7.1", "7.1", "7.1"]), read("counter", [3, 4])];
  const losses = (claims?: string[]) => Object.values(tupleLosses(historyOf(eventsOf(steps, claims))));
  expect(tupleLosses(historyOf(eventsOf(steps)))).toEqual({
    tasks_lost: 2,
    tasks_doubled: 1,
    counters_lost: 0,
    counters_doubled: 1,
  });
  expect(losses(["task-uniqueness"])).toEqual([null, null, null, null]);
});

test("the workload makes only the calls of its mix, and reads only what they touch", () => {
  const spec = tupleSpaceSchema.parse({ type: "tuple-space", mix: { submit: 1 }, messages: 4, work: "5ms" });
  const { calls } = operationSharesOf(tupleSpace.work!, spec, ["n1"], 1).get("n1")!;
  expect(calls[3]).toEqual({ f: "submit", value: { task: "4", subtasks: 2, depth: 1, workMs: 5 } });
  const final = tupleSpace.work!.finalSteps(spec, () => 0, "n1").flat();
  expect(final.map((call) => call().key)).toEqual(["failures", "tasks"]);
  expect(tupleSpaceSchema.safeParse({ type: "tuple-space", mix: { out: 0 } }).error?.message).toContain(
    "weight above 0",
  );
});

test("a node that is paused for good may have a failure tuple, as if it had crashed", () => {
  const pause = { t: 0, type: "fault", fault: 0, phase: "effect", node: "n2", leaves: "paused" };
  const broken = (hosts: string[]) =>
    checkHistory([...eventsOf([read("failures", hosts)]), pause], { properties: ["failure-accuracy"] }).violations;
  expect([broken(["n2"]).length, broken(["n2", "n2"]).length]).toEqual([0, 1]);
});

test("losses are not counted from the read of a node that owes nothing", () => {
  const damage = { t: 0, type: "fault", fault: 0, phase: "effect", node: "n2", leaves: "damaged" };
  const events = eventsOf([submit, "closing", tasks(TREE), { ...tasks([]), node: "n2" }]);
  expect(tupleLosses(historyOf([...events, damage])).tasks_lost).toBe(0);
});
