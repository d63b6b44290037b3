import { expect, test } from "vitest";
import { classify } from "../../../harness/checks/classify.js";
import { sidesAtEnd } from "../../../harness/checks/partitionable/sides.js";
import { historyOf } from "../../../harness/history/history.js";
import { anyLiveNodeOwes } from "../../../harness/trial/debts.js";
import { partition, partitionableHistory } from "../../support/partitionable-histories.js";

const CLAIMS = ["validity", "view-agreement", "strong-view-synchrony", "view-accuracy", "view-completeness"];
const APART = { n1: "A=123 B=12 +a a", n2: "A=123 B=12 a", n3: "A=123 C=3 +c c" };

const trial = (lines, faults = [], header = {}) =>
  historyOf([...partitionableHistory(lines, { claims: CLAIMS, ...header }), ...faults]);

const linkFault = (state, ...links) => [
  { t: 0, type: "fault", fault: 0, phase: "start", [state]: links.map((link) => [`n${link[0]}`, `n${link[1]}`]) },
  { t: 0, type: "fault", fault: 0, phase: "effect" },
];

test.each([
  ["no cut", APART, [], "n1,n2,n3"],
  ["a partition", APART, partition("1|2|3"), "n1|n2|n3"],
  ["a partition that has healed", APART, partition("1|23", { until: 5 }), "n1,n2,n3"],
  ["two partitions", APART, [...partition("1|23"), ...partition("12|3", { fault: 1 })], "n1|n2|n3"],
  ["a bridge", APART, partition("1|3"), undefined],
  ["a bridge that has crashed", { ...APART, n2: "killed" }, partition("1|3"), "n1|n3"],
  ["a one-way cut", APART, linkFault("cuts", "13", "23"), undefined],
  ["the opposite one", APART, linkFault("cuts", "31", "32"), undefined],
  ["a flapping link", APART, linkFault("impairs", "12"), undefined],
  ["a pause", APART, [{ t: 0, type: "fault", fault: 0, phase: "effect", node: "n2", leaves: "paused" }], "n1,n3"],
])("the sides after %s", (_, lines, faults, sides) => {
  const found = sidesAtEnd(trial(lines, faults))?.map((side) => side.map(({ name }) => name));
  expect(found?.join("|")).toBe(sides);
});

test.each([
  ["masked", "Still apart, and each going on by itself: n1, n2 | n3.", APART, partition("12|3")],
  ["peer-hang", "n3 broadcast c and never delivered it.", { ...APART, n3: "A=123 C=3 +c" }, partition("12|3")],
  ["peer-hang", "n3 ends in view A, with n1, which it cannot reach.", { ...APART, n3: "A=123" }, partition("12|3")],
  ["peer-hang", "without n3, which it can reach.", APART, partition("12|3", { until: 5 })],
  ["unavailable", "a link fault lasts to the end, and leaves no clean sides.", APART, partition("1|3")],
  ["general-safety", "but n2 installed view B with n2.", { n1: "B=12 +a a", n2: "B=2" }, []],
  ["uniform-safety", "but n2 installed view B with n2.", { n1: "B=1 +a a", n2: "B=2 killed" }, []],
  ["uniform-safety", "only n1 delivered a", { n1: "A=12 +a a killed", n2: "A=12 B=12 C=2" }, []],
])("%s: %s", (outcome, reason, lines, faults) => {
  expect(classify(trial(lines, faults))).toMatchObject({ outcome, reason: expect.stringContaining(reason) });
});

test("nodes that are cut off do not count as crashed, and those that have crashed do", () => {
  const header = { tolerates: { crashes: 0, restarts: false } };
  expect(classify(trial({ ...APART, n3: "A=123" }, partition("12|3"), header)).outcome).toBe("peer-hang");
  expect(classify(trial({ n1: "A=12 +a a", n2: "A=12 killed" }, [], header)).outcome).toBe("unavailable");
});

test("under operations too, a minority owes answers and a view of its own", () => {
  const echo = (node, id, t, due) => [
    { t, type: "invoke", node, id, f: "echo", value: 1, due },
    { t, type: "complete", node, id, outcome: "ok", result: 1 },
  ];
  const header = { service: "echo", claims: ["availability", "view-completeness"] };
  const judge = (last, answering) => {
    const operations = [...echo("n1", "x", 1, 1), ...answering.flatMap((node) => echo(node, node, 9))];
    const events = [...partition("12|3"), { t: 8, type: "closing" }, ...operations];
    return classify(trial({ n1: "B=12", n2: "B=12", n3: last }, events, header)).violations.map((v) => v.property);
  };
  expect(judge("C=3", ["n1", "n2", "n3"])).toEqual([]);
  expect(judge("A=123", ["n1", "n2"])).toEqual(["availability", "view-completeness"]);
});

test.each([
  [false, "messages stayed on their sides", APART, partition("12|3")],
  [false, "they did before a merge", { n1: "A=1 +a a C=12", n2: "B=2 +b b C=12" }, partition("1|2", { until: 2 })],
  [true, "a merge is to come", APART, partition("12|3", { until: 5 })],
  [true, "a member lacks a message of its view", { ...APART, n2: "A=123 B=12" }, partition("12|3")],
  [true, "the minority has yet to split off", { ...APART, n3: "A=123" }, partition("12|3")],
])("something is owed: %s, where %s", (isOwed, _, lines, faults) => {
  expect(anyLiveNodeOwes(trial(lines, faults))).toBe(isOwed);
});

test("a manifest's own liveness check is waited for, and is given the sides", () => {
  const history = trial(APART, partition("12|3"), { modules: ["reunion"] });
  const wanting = (count) => ({
    custom: [{ name: "reunion", kind: "liveness", check: ({ sides }) => (sides.length === count ? undefined : "no") }],
  });
  expect([anyLiveNodeOwes(history, wanting(1)), anyLiveNodeOwes(history, wanting(2))]).toEqual([true, false]);
});
