import { describe, expect, test } from "vitest";
import { classify } from "../../../harness/checks/classify.js";
import { historyOf } from "../../../harness/history/history.js";
import { checkHistory } from "../../../harness/index.js";
import { callHistory } from "../../support/call-histories.js";

const PLAIN = [
  ...["integrity", "correct-result", "reply-validity", "reply-agreement", "termination", "validity"],
  ...["agreement", "fifo", "weak-fifo", "total-order", "self-completion"],
];
const IN_VIEWS = [
  ...["reply-coverage", "reply-completeness", "self-completion", "same-view-delivery"],
  ...["view-synchrony", "strong-view-synchrony", "delivery-liveness"],
];
const partitionable = { reports: ["executions", "partitionable-views"], members: ["n1", "n2"] };
const restarts = { tolerates: { crashes: "any", restarts: true } };

const check = (script, properties, header) => checkHistory(callHistory(script, header), { properties });
const broken = (...given) =>
  check(...given)
    .violations.map(({ property }) => property)
    .join(" ");

test.each([
  ["3 calls a; 12 runs a; 3 gets a", ""],
  ["3 calls a; 3 gets a; 12 runs a", ""],
  ["1 polls a; 12 runs a; 1 gets a @12", ""],
  ["3 numbers a; 3 numbers b; 12 runs a #1; 12 runs b #2; 3 gets b #2; 3 gets a #1", ""],

  ["3 calls a; 112 runs a; 3 gets a", "integrity"],
  ["12 runs a; 3 calls a; 3 gets a", "integrity"],
  ["3 calls a; 12 runs a; 1 runs x; 3 gets a", "integrity"],
  ["3 calls a; 123 runs a; 3 gets a", "integrity"],
  ["3 calls a; 3 refuses a; 12 runs a", "integrity validity"],
  ["3 calls a; 112 runs a; 1 runs x 7; 1 damaged; 3 gets a", ""],
  ["3 calls a; 3 damaged; 3 refuses a; 12 runs a", ""],
  ["3 calls a; 3 damaged; 3 never-sends a; 12 runs a", "integrity"],

  ["3 calls a; 12 runs a 7; 3 gets a 7", "correct-result"],
  ["3 calls a; 1 runs a; 2 runs a 7; 3 gets a", "correct-result reply-agreement"],
  ["3 calls a; 1 runs a; 2 runs a 7; 2 damaged; 3 gets a", ""],
  ["3 calls a; 1 runs a; 2 runs a 7; 2 damaged; 3 gets a 7", "correct-result reply-agreement"],
  ["3 calls a; 3 damaged; 12 runs a 7; 3 gets a 8", ""],
  ["3 calls a; 12 runs a; 3 times-out a; 3 gets-late a 7", "correct-result reply-validity reply-agreement"],
  ["1 polls a; 12 runs a; 1 gets a", "correct-result"],
  ["1 polls a; 12 runs a; 1 gets a {}", "correct-result reply-validity reply-agreement"],
  ["3 numbers a; 12 runs a #2; 3 gets a #2", "correct-result"],
  ["3 numbers a; 12 runs a; 3 gets a", "correct-result"],

  ["3 calls a; 12 runs a; 3 gets a; 3 calls b; 3 gets b", "reply-validity"],
  ["1 polls a; 1 runs a; 2 killed; 1 gets a @12", "reply-validity"],
  ["1 polls a; 2 runs a; 1 gets a @12; 1 runs a", "reply-validity"],
  // A server that answered and died has shown a client an order that the survivor does not keep.
  [
    "3 numbers a; 2 numbers b; 1 runs a #1; 3 gets a #1; 1 killed; 2 runs b #1; 2 runs a #2; 2 gets b #1",
    "reply-agreement",
  ],

  ["3 calls a; 12 runs a; 3 gives-up a", "validity"],
  ["3 calls a; 12 runs a; 3 times-out a", "termination validity"],
  ["3 calls a; 12 runs a", "termination validity"],
  ["3 calls a; 12 runs a; 3 times-out a; 3 gets-late a", ""],
  ["3 calls a; 12 runs a; 3 times-out a; 3 gives-up-late a", "validity"],
  ["3 calls a; 3 never-sends a; 3 calls b; 12 runs b; 3 gets b", ""],
  ["3 calls a; 12 runs a; 3 gets a; |; 3 calls b", ""],
  ["3 calls a; 12 killed; 3 gives-up a", ""],
  ["12 killed; |; 3 calls a; 3 times-out a", "termination"],
  ["12 killed; |; 3 calls a; 3 times-out a; 3 calls b; 3 gives-up-late a; 3 times-out b", ""],
  ["cut 12 3; 3 calls a; 3 times-out a", ""],

  ["3 calls a; 1 runs a; 3 gets a", "agreement"],
  ["3 calls a; 1 runs a; 3 killed", "agreement"],
  ["3 calls a; 3 damaged; 3 refuses a; 1 runs a", "agreement"],
  ["3 calls a; 1 runs a; 13 killed", ""],
  ["cut 13 2; 3 calls a; 1 runs a; 3 gets a", ""],
  ["1 polls a; 2 runs a; 1 gets a @2", "agreement self-completion"],

  ["3 calls a; 3 calls b; 12 runs b; 12 runs a; 3 killed", "fifo weak-fifo"],
  ["3 calls a; 3 calls b; 12 runs b; 3 killed", "fifo"],
  ["3 calls a; 1 calls b; 1 runs a; 12 runs b; 2 runs a; 3 gets a; 1 gets b", "total-order"],
  ["3 calls a; 3 calls b; 1 runs a; 12 runs b; 2 runs a; 23 killed", ""],
])("%s: %s", (script, expected) => {
  expect(broken(script, PLAIN)).toBe(expected);
});

test.each([
  ["3 calls a; 3 killed; 3 restarts; 3 calls b; 12 runs b; 3 gets b", ""],
  ["3 calls a; 12 runs a; 3 gets a; 1 killed; 1 restarts", ""],
  ["3 calls a; 12 runs a; 3 gets a; 1 killed; 1 restarts; 1 runs a", ""],
  ["3 calls a; 2 runs a; 3 gets a; 1 killed; 1 restarts", "agreement"],
  ["3 killed; 3 restarts; 3 calls a; 12 runs a; 3 times-out a", "termination validity"],
])("with restarts, %s: %s", (script, expected) => {
  expect(broken(script, PLAIN, restarts)).toBe(expected);
});

test.each([
  ["1 polls a; 12 runs a; 1 gets a @12", ""],
  ["1 polls a; 1 runs a; 1 gets a @1; 2 killed; 1 installs w 1", ""],
  ["1 polls a; 12 runs a; 1 gets a @1; 12 installs w 12", "reply-coverage"],
  ["1 polls a; 12 runs a; 1 times-out a; 1 gets-late a @1; 12 installs w 12", "reply-coverage"],
  ["1 polls a; 12 runs a; 1 gets a @1", "reply-completeness"],
  ["1 installs w 1; 2 installs x 2; 1 polls a; 1 runs a; 1 gets a @1; 12 installs y 12", ""],
  ["1 installs w 1; 2 installs x 2; 1 polls a; 1 runs a; 12 installs y 12; 1 gets a @1", "reply-completeness"],
  ["1 polls a; 1 gives-up a", "self-completion"],
  ["1 polls a; 1 leaves; 1 installs gone; 1 gives-up a; 1 polls b; 1 refuses b; 2 installs w 2", ""],
  ["cut 1 23; 1 installs w 1; 2 installs x 2; 3 calls a; 12 runs a", ""],
  ["cut 1 23; 1 installs w 1; 2 installs x 2; 1 polls a; 12 runs a", "same-view-delivery"],
  ["3 calls a; 1 runs a; 12 installs w 12", "view-synchrony strong-view-synchrony"],
  ["3 calls a; 1 runs a; 1 installs w 12; 2 installs x 2; 1 installs y 1", "strong-view-synchrony"],
  ["3 calls a; 1 runs a; 3 gets a", "delivery-liveness"],
  ["1 installs r 1 registry; 2 installs s 2 registry; 1 polls a; 12 runs a; 1 gets a @12", ""],
])("in views, %s: %s", (script, expected) => {
  expect(broken(`12 installs v 12; ${script}`, IN_VIEWS, partitionable)).toBe(expected);
});

describe("availability", () => {
  const LOAD = "3 calls a; 12 runs a; 3 gets a";
  const SPLIT = `12 installs v 12; ${LOAD}; 1 installs w 1; 2 installs x 2`;

  test.each([
    [`${LOAD}; |; 3 calls b; 3 gives-up b; 3 calls c; 3 gets c`, "", {}],
    [`${LOAD}; |; 3 calls b; 3 gives-up b`, "availability", {}],
    [`${LOAD}; |`, "availability", {}],
    [`${LOAD}; |; 3 calls b; 3 times-out b; 3 gets-late b`, "availability", {}],
    [`${LOAD}; 12 killed; |; 3 calls b; 3 gives-up b`, "", {}],
    [`${SPLIT}; cut 12 3; |; 3 calls b; 3 gives-up b`, "", partitionable],
    [`${SPLIT}; cut 1 23; |; 3 calls b; 3 gives-up b`, "availability", partitionable],
    [`${SPLIT}; cut 1 23; |; 3 calls b; 3 gets b; 1 polls c; 1 gives-up c`, "availability", partitionable],
    [`${SPLIT}; 1 leaves; 1 installs gone; |; 3 calls b; 3 gets b; 1 polls c; 1 refuses c`, "", partitionable],
  ])("%s: %s", (script, expected, header) => {
    expect(broken(script, ["availability"], header)).toBe(expected);
  });
});

test("a caller that leaves the group may return with no replies", () => {
  const script = "12 installs v 12; 1 polls a; 1 leaves; 1 gets a {}; 1 installs gone; 2 installs w 2";
  expect(broken(script, ["correct-result"], partitionable)).toBe("");
});

test("the membership properties hold the servers to account, and not the clients", () => {
  const claims = ["view-accuracy", "view-completeness", "view-sharing", "view-order"];
  const load = "3 calls a; 12 runs a; 3 gets a";
  expect(broken(`12 installs v 12; ${load}`, claims, partitionable)).toBe("");
  expect(broken(`1 installs v 1; 2 installs w 2; ${load}`, claims, partitionable)).toBe("view-accuracy");
});

test.each([
  ["agreement", "3 calls a; 3 calls b; 1 runs a; 1 runs b", "n1 executed a, but n2 never did, nor 1 more such call."],
  ["fifo", "3 calls a; 3 calls b; 1 runs b", "n3 issued a and then issued b, but n1 executed b without a."],
  ["reply-validity", "3 calls a; 1 runs a; 3 gets a 7", "n3 got 7 for a, but no server had computed that."],
  ["termination", "3 calls a; 3 calls b", "n3 issued a, and never got an answer. So it went with 1 more call."],
])("a breach of %s is told in the words of calls", (property, script, message) => {
  expect(check(script, [property]).violations).toMatchObject([{ message, ids: expect.arrayContaining(["a"]) }]);
});

test("a history proves nothing if no call returned, or no server says what it executed", () => {
  expect(check("3 calls a; 3 gives-up a", ["integrity"]).reason).toContain("No operation of the load succeeded");
  expect(check("3 calls a; 3 gets a", ["total-order"])).toMatchObject({
    verdict: "unknown",
    reason: expect.stringContaining("no server reported an execution"),
  });
  expect(() => check("3 calls a", ["total-order"], { reports: [] })).toThrow("total-order is about executions");
});

test.each([
  ["masked", "3 calls a; 1 runs a; 2 damaged; 2 runs a 7; 3 gets a"],
  ["general-safety", "3 calls a; 1 runs a; 2 damaged; 2 runs a 7; 3 gets a 7"],
  ["peer-hang", "3 calls a; 12 runs a; 3 gets a; 2 damaged; 3 calls b; 3 times-out b"],
  ["peer-hang", "3 calls a; 1 runs a; 3 gets a; 3 killed; 1 calls b; 1 times-out b; 2 killed"],
  ["unavailable", "3 calls a; 12 runs a; 3 gets a; 12 killed; 3 calls b; 3 times-out b"],
])("a trial is %s after %s", (outcome, script) => {
  const header = { claims: PLAIN, tolerates: { crashes: 1, restarts: false } };
  expect(classify(historyOf(callHistory(script, header))).outcome).toBe(outcome);
});

test("only servers count as servers, also if they report no executions", () => {
  const script = "3 calls a; 3 gets a; 12 killed; |; 3 calls b; 3 gives-up b";
  const header = { reports: undefined, claims: ["availability"], tolerates: { crashes: "any", restarts: false } };
  expect(classify(historyOf(callHistory(script, header))).outcome).toBe("signal");
  expect(() => check(script, ["availability"], { ...header, servers: ["n9"] })).toThrow("servers");
});

test("reply-validity does not miss an execution that was unread when the trial ended", () => {
  const events = callHistory("3 calls a; 3 gets a");
  const verdictWith = (readUntil) =>
    checkHistory([...events, { t: 9, type: "end", by: "quiet", readUntil }], { properties: ["reply-validity"] })
      .verdict;
  expect([1, 1.5].map(verdictWith)).toEqual(["valid", "invalid"]);
});
