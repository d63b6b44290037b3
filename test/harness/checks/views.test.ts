import { describe, expect, test } from "vitest";
import { checkHistory } from "../../../harness/checks/check-history.js";
import { classify } from "../../../harness/checks/classify.js";
import { GROUP_PROPERTY_NAMES, PROPERTY_NAMES } from "../../../harness/checks/property-table.js";
import { historyOf } from "../../../harness/history/history.js";
import { measure } from "../../../harness/stats/trial-metrics.js";
import { history } from "../../support/histories.js";

const OF_VIEWS = GROUP_PROPERTY_NAMES.filter((name) => /view|change|state/.test(name) && name !== "view-prefix");
const HEADER = { reports: ["views", "sends"], tolerates: { crashes: "minority", restarts: true } };
const TWO = { members: ["n1", "n2"] };

function violated(lines, header = {}) {
  const { violations } = checkHistory(history(lines, { ...HEADER, ...header }), {
    properties: [...PROPERTY_NAMES, ...OF_VIEWS],
  });
  return Object.fromEntries(violations.map(({ property, message }) => [property, message]));
}

test.each([
  [
    "a joiner owes nothing from before its view",
    TWO,
    {
      n1: "v1=12 +a >a a v2=123 +b >b b",
      n2: "v1=12 a v2=123 b",
      n3: "join v2=123 b",
    },
  ],
  [
    "a node that has left owes nothing more",
    {},
    {
      n1: "v1=123 +a >a a v2=12 +b >b b",
      n2: "v1=123 a v2=12 b",
      n3: "v1=123 leave +c a v2=12",
    },
  ],
  [
    "an excluded node comes back as a new member, without what it missed or had sent",
    {},
    {
      n1: "v1=123 +a >a a remove:n3 v2=12 +b >b b add:n3 v3=123 d",
      n2: "v1=123 a v2=12 b v3=123 d",
      n3: "v1=123 +c >c v3=123 +d >d d",
    },
  ],
  [
    "a broadcast that waited through an exclusion belongs to the new tenure",
    {},
    {
      n1: "v1=123 remove:n3 v2=12 add:n3 v3=123 d",
      n2: "v1=123 v2=12 v3=123 d",
      n3: "v1=123 +c +d v2=12 v3=123 >d d",
    },
  ],
  [
    "a restarted node joins anew",
    {},
    {
      n1: "v1=123 +a >a a remove:n3 v2=12 add:n3 v3=123 +b >b b",
      n2: "v1=123 a v2=12 v3=123 b",
      n3: "v1=123 killed restart v3=123 b",
    },
  ],
  [
    "two excluded nodes come back in one view with different pasts",
    {},
    {
      n1: "v1=123 +a >a a remove:n2 remove:n3 v2=1 add:n2 add:n3 v3=123",
      n2: "v1=123 a v3=123",
      n3: "v1=123 v3=123",
    },
  ],
  [
    "a joiner that restarts may stay out, while its dead process is still listed",
    TWO,
    { n1: "v1=12 v2=123 +a >a a", n2: "v1=12 v2=123 a", n3: "join v2=123 killed restart" },
  ],
  [
    "the last member may ask to leave in vain",
    TWO,
    { n1: "v1=12 v2=1 +a >a a leave remove:n1", n2: "v1=12 leave remove:n2 v2=1" },
  ],
  [
    "a request lapses with its member",
    {},
    {
      n1: "v1=123 +a >a a remove:n3 v2=12",
      n2: "v1=123 a v2=12",
      n3: "v1=123 leave remove:n1",
    },
  ],
])("%s", (_, header, lines) => {
  expect(violated(lines, header)).toEqual({});
});

const GROWN = { n1: "v1=12 +a >a a v2=123 +b >b b +c >c c", n2: "v1=12 a v2=123 b c", n3: "join v2=123 b c" };

test.each([
  [{ n3: "join v2=123 b" }, { agreement: "n1 delivered c, but n3 never did.", "uniform-agreement": expect.anything() }],
  [
    { n3: "join v2=123 c" },
    {
      agreement: expect.anything(),
      "uniform-agreement": expect.anything(),
      fifo: expect.anything(),
      causal: expect.anything(),
      "uniform-total-order": "n1 delivered b before c, but n3 (from view 2) delivered c without b.",
    },
  ],
  [{ n3: "join v2=123 +d >d b c" }, { validity: "n3 (from view 2) broadcast d and never delivered it." }],
  [
    { n3: "join v2=123 a b c" },
    {
      "same-view-delivery": "n1 delivered a in view 1, but n3 in view 2.",
      "sending-view-delivery": "n1 sent a in view 1, but n3 delivered it in view 2.",
    },
  ],
  [{ n3: "join a v2=123 b c" }, { "initial-view": "n3 delivered a before it had a view." }],
  [
    { n3: "join" },
    {
      agreement: expect.anything(),
      "uniform-agreement": expect.anything(),
      "view-installation": "n3 is a member of view 2, and never installed it.",
    },
  ],
  [
    { n3: "join v2=23 b c" },
    { "view-agreement": "n1 installed view 2 with n1, n2, n3, but n3 installed view 2 with n2, n3." },
  ],
  [{ n3: "join v2=123 v2=123 b c" }, { "view-agreement": "n3 installed view 2 with n1, n2, n3, after view 2." }],
  [
    { n2: "v1=123 a v2=123 b c" },
    { "view-agreement": "n2 installed view 1 with n1, n2, n3, but the group began with n1, n2." },
  ],
  [{ n3: "v2=123 b c" }, { "view-integrity": "n1 installed view 2, but nobody had asked to add n3." }],
  [{ n2: "v1=12 a v2=123 add:n3 b c", n3: "v2=123 b c" }, { "view-integrity": expect.anything() }],
  [{ n3: "add:n3 v2=123 b c" }, { "view-permission": "n3 asked to add n3 while it was no member." }],
  [{ n3: "join v2=123 b c leave" }, { "change-execution": "n3 was told to leave, and never did." }],
  [
    { n2: "v1=12 a v2=123 b c remove:n1" },
    { "change-execution": "n2 asked in view 2 to remove n1, and no later view did that." },
  ],
  [
    { n2: "v1=12 a v2=123@x b c", n3: "join v2=123@y b c" },
    {
      "state-agreement": 'n2 began view 2 in the state "x", but n3 began view 2 in the state "y".',
    },
  ],
  [
    { n2: "v1=12 v2=123 a b c" },
    {
      "view-synchrony": "n1 and n2 both went from view 1 to view 2, but only the first had delivered a in view 1.",
      "same-view-delivery": expect.anything(),
      "sending-view-delivery": expect.anything(),
    },
  ],
  [
    { n1: "v1=12 +a >a a +b >b v2=123 b +c >c c" },
    { "sending-view-delivery": "n1 sent b in view 1, but n1 delivered it in view 2." },
  ],
])("with %j, just these are violated", (changes, expected) => {
  expect(violated(GROWN, TWO)).toEqual({});
  expect(violated({ ...GROWN, ...changes }, TWO)).toEqual(expected);
});

test("a join that nobody heeds, and an exclusion for good, are stalls", () => {
  const unheeded = violated({ n1: "v1=12 +a >a a", n2: "v1=12 a", n3: "join" }, TWO);
  expect(unheeded["change-execution"]).toBe("n3 was told to join, and never did.");
  expect(violated({ n1: "v1=123 +a >a a remove:n3 v2=12", n2: "v1=123 a v2=12", n3: "v1=123" })).toEqual({
    "view-accuracy": "n3 is correct, and is left out of the last view, 2.",
  });
});

test("a first member that restarts must come back", () => {
  const found = violated({ n1: "v1=123 +a >a a", n2: "v1=123 a", n3: "v1=123 killed restart" });
  expect(Object.keys(found)).toEqual(["agreement", "uniform-agreement", "view-installation"]);
});

test("one request does not cover two removals", () => {
  const n2 = "v1=123 v2=12 v3=123 v4=12";
  const found = violated({ n1: "v1=123 remove:n3 v2=12 add:n3 v3=123 v4=12", n2, n3: "v1=123 +a killed" });
  expect(found).toEqual({ "view-integrity": "n1 installed view 4, but nobody had asked to remove n3 again." });
});

test("view-integrity does not miss a request that was unread when the trial ended", () => {
  const events = history({ n1: "v1=123 +a v2=12", n2: "v1=123", n3: "v1=123" }, HEADER);
  const verdictWith = (readUntil) =>
    checkHistory([...events, { t: 9, type: "end", by: "deadline", readUntil }], { properties: ["view-integrity"] })
      .verdict;
  expect([2, 2.5].map(verdictWith)).toEqual(["valid", "invalid"]);
});

test("an ended tenure is bound by the uniform properties alone", () => {
  const [n1, n2] = ["v1=123 +a +b >a >b a b remove:n3 v2=12 add:n3 v3=123", "v1=123 a b v2=12 v3=123"];
  expect(Object.keys(violated({ n1, n2, n3: "v1=123 b v3=123" }))).toEqual(["uniform-total-order"]);
});

test("view-prefix lets a node fall short in a view, but not differ", () => {
  const check = (n2) =>
    checkHistory(history({ n1: "v1=12 +a +b +c a b v2=12 c", n2 }, HEADER), { properties: ["view-prefix"] }).violations;
  expect(check("v1=12 a v2=12 c")).toEqual([]);
  expect(check("v1=12 b v2=12 c")[0].message).toBe("Delivery 1 of view 1 was a at n1, but b at n2.");
});

test("under multicast, views bind two nodes only on the messages that are for both", () => {
  const to = { a: ["n1", "n2"], b: ["n2", "n3"], c: ["n2", "n3"] };
  const check = (n3) => {
    const lines = { n1: "v1=123 +a a v2=123", n2: "v1=123 +b +c a b c v2=123", n3 };
    const events = history(lines, { ...HEADER, multicast: true }).map((event) =>
      event.type === "broadcast" ? { ...event, to: to[event.id] } : event,
    );
    return checkHistory(events, { properties: ["view-synchrony", "view-prefix"] }).violations.map((one) => one.message);
  };
  expect(check("v1=123 b c v2=123")).toEqual([]);
  expect(check("v1=123 b v2=123 c")).toEqual([
    "n2 and n3 both went from view 1 to view 2, but only the first had delivered c in view 1.",
  ]);
  expect(check("v1=123 c b v2=123")).toEqual(["Common delivery 1 of view 1 was b at n2, but c at n3."]);
});

test("a check that lacks the lines that it needs says so", () => {
  const check = (lines, property, header = HEADER) => checkHistory(history(lines, header), { properties: [property] });
  const lines = { n1: "v1=12 +a a", n2: "v1=12 a" };
  expect(check(lines, "state-agreement")).toMatchObject({
    verdict: "unknown",
    reason: expect.stringContaining("n1 gave no"),
  });
  expect(check(lines, "sending-view-delivery").reason).toMatch(/its sender has no "sent"/);
  expect(check({ n1: "+a >a a", n2: "a" }, "view-synchrony").reason).toMatch(/^No node reported a view/);
  expect(() => check(lines, "view-synchrony", {})).toThrow('List "views" under "reports" in its header.');
  expect(() => check({ n1: "v1=17" }, "integrity")).toThrow(
    /event 2: "members" of this view event must be a list of nodes/,
  );
});

test("a history that does not declare views may mean anything by that type", () => {
  const events = [...history({ n1: "+a a", n2: "" }), { type: "view", ballot: 3 }, { type: "commit", number: "x" }];
  expect(checkHistory(events, { properties: ["agreement"] }).verdict).toBe("invalid");
});

test("a user's property keeps a name that a bundled one has too", () => {
  const own = { name: "durability", check: () => "mine" };
  expect(checkHistory(history({ n1: "+a a" }), { properties: [own] }).violations[0].message).toBe("mine");
});

test.each([
  ["unavailable", "one of two members is dead", TWO, { n1: "v1=12 +a", n2: "v1=12 killed", n3: "", n4: "", n5: "" }],
  [
    "peer-hang",
    "two are dead, but one was out by then",
    {},
    {
      n1: "v1=1234 v2=123 +a",
      n2: "v1=1234 v2=123",
      n3: "v1=1234 v2=123 killed",
      n4: "v1=1234 killed",
    },
  ],
  [
    "unavailable",
    "two of three came back with no memory",
    {},
    {
      n1: "v1=123 +a",
      n2: "v1=123 killed restart",
      n3: "v1=123 killed restart",
    },
  ],
  [
    "peer-hang",
    "one of three came back with no memory",
    {},
    { n1: "v1=123 +a", n2: "v1=123", n3: "v1=123 killed restart" },
  ],
  [
    "unavailable",
    "nobody is left to admit a joiner",
    { ...TWO, tolerates: { crashes: "any" }, claims: ["change-execution"] },
    { n1: "v1=12 +a a killed", n2: "v1=12 a killed", n3: "join" },
  ],
  [
    "peer-hang",
    "a stack has excluded everybody",
    { claims: ["view-accuracy"] },
    { n1: "v1=12 +a a v2=", n2: "v1=12 a v2=" },
  ],
  ["undecided", "no sender was a member", TWO, { n1: "v1=12", n2: "v1=12", n3: "" }],
])("a stall is %s when %s", (outcome, _, header, lines) => {
  const events = history(lines, { ...HEADER, claims: ["validity"], ...header });
  expect(classify(historyOf(events)).outcome).toBe(outcome);
});

test("the metrics of views", () => {
  const lines = {
    n1: "v1=12 +a v2=1 v3=12 v4=123 >a a",
    n2: "v1=12 +lost v3=12 v4=123 v4=123 v4=123 v4=123 v4=123 a",
    n3: "join crash restart join v2=1 v3=12 v4=123 a",
  };
  expect(measure(historyOf(history(lines, { ...HEADER, ...TWO, loadMs: 10 })))).toMatchObject({
    blocked_max_ms: 4,
    join_ms: 3,
    view_changes: 3,
    exclusions: 1,
    undelivered: 1,
    // What an excluded node lost is no stall.
    max_gap_ms: 6,
  });
});

const metricsOf = (lines, header = {}, ...more) =>
  measure(historyOf([...history(lines, { ...HEADER, loadMs: 1000, ...header }), ...more]));

test.each([
  ["v1=12 v3=12 killed", 1],
  ["v1=12 v2=1 v3=12 leave", 1],
  ["v1=12 v2=1 crash restart v3=12", 1],
  ["v1=12 v2=1 leave join v3=12", 1],
  ["v1=12 killed restart v3=12", 0],
  ["v1=12 leave join v3=12", 0],
])("a removal is an exclusion unless a leave or a crash came before it: %s", (n2, exclusions) => {
  expect(metricsOf({ n1: "v1=12 v2=1 v3=12", n2 })).toMatchObject({ exclusions });
});

test("a leave and a crash explain one removal between them", () => {
  const lines = { n1: "v1=12 v2=1 v3=12 v4=1", n2: "v1=12 leave killed restart v3=12" };
  expect(metricsOf(lines).exclusions).toBe(1);
});

test("a broadcast that is blocked for good has waited to the end", () => {
  const end = { t: 500, type: "end", by: "deadline" };
  expect(metricsOf({ n1: "v1=12 +a >a a +b", n2: "v1=12 +c killed" }, {}, end).blocked_max_ms).toBe(496);
  expect(metricsOf({ n1: "v1=1 +a" }, { reports: ["views"] }, end).blocked_max_ms).toBeNull();
});

test("a join that overtakes a leave is timed too", () => {
  expect(metricsOf({ n1: "v1=12 v2=1 v3=12", n2: "v1=12 leave join v2=1 v3=12" }).join_ms).toBe(2);
});

test("a closed loop does not wait for what its sender lost by leaving", () => {
  const end = { t: 5000, type: "end", by: "quiet" };
  const lines = { n1: "v1=12 a v2=1", n2: "v1=12 +a a +b leave v2=1" };
  expect(metricsOf(lines, { loadMs: undefined }, end).throughput_per_s).toBe(1000);
});

describe("recovery_ms", () => {
  const message = (node, id, t, deliveredAt) => [
    { t, node, type: "broadcast", id },
    { t: deliveredAt, node, type: "deliver", id },
  ];
  const struck = (start, effect) => [
    { t: start, type: "fault", fault: 0, phase: "start" },
    { t: effect, type: "fault", fault: 0, phase: "effect" },
  ];
  const joined = (t, inAt) => [
    { t, node: "n3", type: "join" },
    { t: inAt, node: "n3", type: "view", view: 2, members: ["n1", "n2", "n3"] },
  ];
  const recovery = (type, ...events) =>
    metricsOf({ n1: "v1=12", n2: "v1=12", n3: "" }, { ...TWO, faults: [{ type }] }, ...events.flat()).recovery_ms;

  test("does not wait for a sender that is told to join only later", () => {
    const late = [joined(900, 905), message("n3", "b", 910, 911)];
    expect(recovery("pause", struck(100, 100), message("n1", "a", 105, 130), ...late)).toBe(30);
  });

  test("counts from a join, not from its end", () => {
    expect(recovery("join", struck(100, 300), joined(101, 300), message("n1", "a", 105, 302))).toBe(202);
  });
});
