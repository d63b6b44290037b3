import { expect, test } from "vitest";
import { checkHistory } from "../../../harness/checks/check-history.js";
import { PARTITIONABLE_PROPERTIES } from "../../../harness/checks/partitionable/partitionable-table.js";
import { history } from "../../support/histories.js";
import { partition, partitionableHistory } from "../../support/partitionable-histories.js";

const ALL = Object.keys(PARTITIONABLE_PROPERTIES).filter((name) => name !== "timeliness");
const GROUPS = { groups: { g1: ["n1", "n2"], g2: ["n1", "n2"] } };

function violated(lines, { apart, ...header } = {}, properties = ALL) {
  const events = [...partitionableHistory(lines, header), ...(apart ? partition(apart) : [])];
  const { violations } = checkHistory(events, { properties });
  return Object.fromEntries(violations.map(({ property, message }) => [property, message]));
}

test.each([
  [
    "a split and a merge, with messages that stay on their sides",
    {},
    {
      n1: "A=123 +a >a a B=12 +b >b b D=123 d",
      n2: "A=123 a B=12 b D=123 d",
      n3: "A=123 a +c >c c C=3 D=123 +d >d d",
    },
  ],
  ["a partition that lasts", { apart: "12|3" }, { n1: "A=123 B=12 +a a", n2: "A=123 B=12 a", n3: "A=123 C=3 +c c" }],
  ["a crashed node in a view that it never installed", {}, { n1: "A=1 C=12 +a a D=1", n2: "B=2 killed" }],
  [
    "a node that crashed with deliveries unreported",
    {},
    { n1: "A=123 +a a B=12 C=1", n2: "A=123 killed", n3: "killed" },
  ],
  [
    "a restarted node that merges with a view of its dead process",
    {},
    { n1: "A=12 +a a C=12'", n2: "A=12 +b killed restart B=2' C=12'" },
  ],
  [
    "the same without incarnations",
    { numbered: false },
    { n1: "A=12 +a a C=12", n2: "A=12 +b killed restart B=2 C=12" },
  ],
  ["one successor within another", { apart: "1|2" }, { n1: "A=123 B=12 D=1", n2: "A=123 C=2", n3: "A=123 killed" }],
  ["a group of the stack's own", {}, { n1: "A=12 own/A=1 +a a own/X=", n2: "A=12 a" }],
  ["a joiner", { members: ["n1"] }, { n1: "A=1 +a a C=12 b", n2: "+x join B=2 C=12 +b b" }],
  ["a node that has left", {}, { n1: "A=12 +a a B=1", n2: "A=12 a +b leave B=1" }],
  ["a node that has left and come back", {}, { n1: "A=12 B=1 D=12 c", n2: "A=12 +b leave X= join C=2 D=12 +c c" }],
  ["a node that stays out after a restart", {}, { n1: "A=12 +a a B=1", n2: "A=12 leave B=1 killed restart" }],
  [
    "a node that only calls",
    { reports: ["partitionable-views", "sends", "executions"], servers: ["n1"] },
    { n1: "A=1 +a a", n2: "" },
  ],
  [
    "two groups with the same ids, and no order between their messages",
    GROUPS,
    {
      n1: "g1/A=12 g2/A=12 +g1.a +g2.b g2.b g1.a +g2.c g2.c g2/B=1",
      n2: "g1/A=12 g2/A=12 g1.a g2.b g2.c g2/leave g2/B=1",
    },
  ],
])("%s keeps every property", (_, header, lines) => {
  expect(violated(lines, header)).toEqual({});
});

test.each([
  ["view-agreement", { n1: "A=12", n2: "A=2" }, "n1 installed view A with n1, n2, but n2 installed view A with n2."],
  ["view-agreement", { n1: "A=12", n2: "killed restart A=12'" }, "with n1, n2 (incarnation 2)."],
  ["state-agreement", { n1: "A=12@x", n2: "A=12@y" }, 'but n2 installed view A in the state "y".'],
  ["self-inclusion", { n1: "A=12 B=2", n2: "A=12" }, "n1 installed view B with n2, and is not in it."],
  ["self-inclusion", { n1: "A=1 leave X= join B=1 Y=" }, "view Y with nobody"],
  ["self-inclusion", { n1: "A=1 killed restart B=1" }, "n1 (incarnation 2) installed view B with n1,"],
  ["group-consistency", { n1: "A=12", n2: "" }, "n2, which is no first member", { members: ["n1"] }],
  ["group-consistency", { n1: "A=12'", n2: "" }, "incarnation 2 of n2, which never ran."],
  [
    "view-order",
    { n1: "Z=1 A=123 B=123 E=1", n2: "B=123 C=123", n3: "C=123 A=123" },
    /^The views form a cycle: (n\d went from view [ABC] to view [ABC](, |\.$)){3}/,
  ],
  ["view-order", { n1: "A=1 A=1" }, "n1 went from view A to view A."],
  [
    "merging-rule",
    { n1: "A=12 C=12", n2: "A=12 B=2 C=12" },
    "n1 came to view C from view A (n1, n2), and n2 from view B (n2), which both list n2.",
  ],
  [
    "partitioning-rule",
    { n1: "A=123 B=13", n2: "A=123 C=23", n3: "A=123" },
    "From view A, n1 went to view B (n1, n3), and n2 to view C (n2, n3). Both list n3,",
  ],
  ["partitioning-rule", { n1: "A=12 B=12", n2: "A=12 C=12" }, "neither strictly contains the other."],
  ["view-coherency", { n1: "A=12 B=12", n2: "C=2 B=12" }, "which both list n2, but that never installed the first."],
  ["view-accuracy", { n1: "A=1", n2: "B=2" }, "n1 ends in view A (n1), without n2, which it can reach."],
  ["view-accuracy", { n1: "A=1", n2: "B=2", n3: "C=3" }, "n2 ends in view B (n2), without n3,", { apart: "1|23" }],
  ["view-accuracy", { n1: "A=12", n2: "" }, "n2 is correct, and ends in no view."],
  ["view-accuracy", { n1: "A=12", n2: "A=12 killed restart B=2'" }, "without n2 (incarnation 2)"],
  ["view-accuracy", { n1: "g1/A=12", n2: "g1/A=12" }, "n1 is correct, and ends in no view of g2.", GROUPS],
  ["view-completeness", { n1: "A=12", n2: "A=12 killed" }, "n1 ends in view A, with n2, which has crashed."],
  ["view-completeness", { n1: "A=12", n2: "A=12 killed restart" }, "n2 (incarnation 1), which has crashed."],
  ["view-completeness", { n1: "A=12 B=1", n2: "A=12" }, "with n1, which it cannot reach.", { apart: "1|2" }],
  ["view-sharing", { n1: "A=12", n2: "B=12" }, "n1 ends in view A, which lists n2, but that ends in view B."],
  ["change-execution", { n1: "A=1", n2: "join" }, "n2 was told to join, and ends in no view.", { members: ["n1"] }],
  ["change-execution", { n1: "A=1 leave" }, "n1 was told to leave, and ends in view A."],
  ["change-execution", { n1: "A=12", n2: "A=12 leave X=" }, "n1 ends in view A, with n2, which was told to leave."],
  ["integrity", { n1: "A=1 +a a B=1 a" }, "n1 delivered a twice"],
  ["integrity", { n1: "g1/A=1 +g1.a", n2: "g1.a" }, "which was not for it", { groups: { g1: ["n1"] } }],
  ["validity", { n1: "A=1 +a", n2: "B=2" }, "n1 broadcast a and never delivered it.", { apart: "1|2" }],
  ["validity", { n1: "A=1 leave X= join B=1 +a" }, "n1 broadcast a and never delivered it."],
  [
    "delivery-liveness",
    { n1: "A=12 +a a", n2: "A=12", n3: "B=3" },
    "n1 delivered a in view A and ends there, but its member n2 never did in it.",
    { apart: "12|3" },
  ],
  ["initial-view", { n1: "A=1 +a leave X= a" }, "n1 delivered a while it was in no view."],
  ["initial-view", { n1: "g2/A=1 +g2.a", n2: "g1/A=2 g2.a" }, "g2.a while it was in no view of g2.", GROUPS],
  ["same-view-delivery", { n1: "A=12 +a a", n2: "B=12 a" }, "n1 delivered a in view A, but n2 in view B."],
  ["sender-inclusion", { n1: "A=1 +a", n2: "B=2 a" }, "in view B, which does not list its sender, n1."],
  ["sender-inclusion", { n1: "+a killed restart", n2: "B=1'2 a" }, "its sender, n1 (incarnation 1)."],
  ["sending-view-delivery", { n1: "A=1 +a >a B=1 a" }, "n1 sent a in view A, but n1 delivered it in view B."],
  [
    "view-synchrony",
    { n1: "A=12 B=12", n2: "A=12 +a a B=12" },
    "n2 and n1 both went from view A to view B, but only the first had delivered a by then.",
  ],
  ["strong-view-synchrony", { n1: "A=12 +a a B=12", n2: "A=12 C=2" }, "only n1 delivered a in the first."],
  ["strong-view-synchrony", { n1: "A=12 B=12", n2: "A=12 +a a killed" }, "only n2 delivered a in the first."],
  ["strong-view-synchrony", { n1: "A=12 +a a B=12", n2: "A=12 C=2 killed" }, "only n1 delivered a"],
  ["local-fifo", { n1: "A=1 +a +b b a" }, "n1 broadcast a and then b, but delivered b before a."],
  ["local-fifo", { n1: "A=1 +a B=1 +b b killed" }, "delivered b without a."],
  ["local-fifo", { n1: "A=1 +a leave X= join B=1 +b b a" }, "delivered b before a."],
  ["weak-fifo", { n1: "+g2.a +g1.x +g2.b", n2: "g1.x g2.b g2.a" }, "n2 delivered g2.b before g2.a.", GROUPS],
  ["weak-causal", { n1: "+g2.a g2.b g2.a", n2: "g2.a +g1.x +g2.b" }, "n1 delivered g2.b before g2.a.", GROUPS],
  ["total-order", { n1: "+g2.a +g2.b g2.a g2.b", n2: "g2.b g2.a" }, "n2 delivered g2.b before g2.a.", GROUPS],
])("%s catches %j", (property, lines, sentence, header = {}) => {
  expect(violated(lines, header, [property])[property]).toMatch(sentence);
});

test("only strong agreement binds a member that never installs the next view", () => {
  const lines = { n1: "A=123 +a a B=12 D=1", n2: "A=123 C=2", n3: "killed" };
  expect(Object.keys(violated(lines, { apart: "1|2" }))).toEqual(["strong-view-synchrony"]);
});

test("a delivery that names another group than the message's breaks integrity", () => {
  const events = partitionableHistory({ n1: "g1/A=1 +g1.a g1.a", n2: "" }, GROUPS);
  events.at(-1).group = "g2";
  const [{ message }] = checkHistory(events, { properties: ["integrity"] }).violations;
  expect(message).toBe('n1 delivered g1.a in the group "g2", but it was sent to "g1".');
});

test.each([
  [{ n1: "+a" }, "view-order", "No node installed a view"],
  [{ n1: "A=1 +a a", n2: "B=2 +b b" }, "view-synchrony", "No view had more than one member"],
  [{ n1: "A=1 +a a" }, "state-agreement", 'n1 gave no "state" with view A.'],
  [{ n1: "A=1 +a a" }, "sending-view-delivery", 'its sender has no "sent"'],
])("%j leaves %s open", (lines, property, reason) => {
  const result = checkHistory(partitionableHistory(lines), { properties: [property] });
  expect(result).toMatchObject({ verdict: "unknown", reason: expect.stringContaining(reason) });
});

test("nodes that cannot reach each other may stay alone", () => {
  const events = [...partitionableHistory({ n1: "A=1 +a a", n2: "B=2" }), ...partition("1|2")];
  expect(checkHistory(events, { properties: ["view-synchrony"] }).verdict).toBe("valid");
});

test("states that differ only in unprintable characters differ", () => {
  expect(violated({ n1: "A=12@\x80 +a a", n2: "A=12@\x81 a" })).toHaveProperty("state-agreement");
});

test.each([
  [{ type: "deliver", id: "g1.a", group: 1 }, GROUPS],
  [{ type: "leave", group: null }, {}],
  [{ type: "join", group: {} }, {}],
])("%j is refused for its group", (fields, header) => {
  const events = [...partitionableHistory({ n1: "", n2: "" }, header), { t: 0, node: "n1", ...fields }];
  expect(() => checkHistory(events, { properties: ALL })).toThrow(/"group"/);
});

test("a property of the other kind of views is refused", () => {
  expect(() => violated({ n1: "A=1 +a a" }, {}, ["agreement"])).toThrow(
    "agreement presumes one primary partition, whereas with partitionable-views every side goes on by itself. Claim delivery-liveness in its place.",
  );
  expect(() =>
    checkHistory(history({ n1: "v1=1 +a a" }, { reports: ["views"] }), { properties: ["merging-rule"] }),
  ).toThrow("merging-rule is about views that split and merge.");
});

test("a long history of many views and groups keeps every property", () => {
  const names = Array.from({ length: 20 }, (_, at) => `g${at}`);
  const round = (at, sends) => names.map((g) => `${g}/V${at}=12 ${sends ? `+${g}.${at} ` : ""}${g}.${at}`).join(" ");
  const line = (sends) => Array.from({ length: 40 }, (_, at) => round(at, sends)).join(" ");
  const groups = Object.fromEntries(names.map((name) => [name, ["n1", "n2"]]));
  expect(violated({ n1: line(true), n2: line(false) }, { groups })).toEqual({});
});

test.each([
  ["view-coherency", { n1: "A=12 B=12 +a a", n2: "C=2" }, 1],
  ["strong-view-synchrony", { n1: "A=12 +a a B=12", n2: "A=12" }, 3],
])("%s does not miss lines that were unread when the trial ended", (property, lines, installedAt) => {
  const verdictWith = (readUntil) =>
    checkHistory([...partitionableHistory(lines), { t: 9, type: "end", by: "deadline", readUntil }], {
      properties: [property],
    }).verdict;
  expect([installedAt, installedAt + 0.5, undefined].map(verdictWith)).toEqual(["valid", "invalid", "invalid"]);
  expect(() => verdictWith("1")).toThrow(/"readUntil".*a number of milliseconds/);
});

test.each([
  ["a member that went on without a message", { n1: "A=12 +a a B=12", n2: "A=12 C=2" }],
  ["a member that delivered more", { n1: "A=12 B=12", n2: "A=12 +a a" }],
])("a trial's last moments do not excuse %s", (_, lines) => {
  const events = [...partitionableHistory(lines), { t: 9, type: "end", by: "deadline", readUntil: 0 }];
  expect(checkHistory(events, { properties: ["strong-view-synchrony"] }).verdict).toBe("invalid");
});
