import { expect, test } from "vitest";
import { PROPERTY_NAMES } from "../../../harness/checks/property-table.js";
import { checkHistory } from "../../../harness/index.js";
import { history } from "../../support/histories.js";

const violationsOf = (events) =>
  Object.fromEntries(
    checkHistory(events, { properties: PROPERTY_NAMES }).violations.map((v) => [v.property, v.message]),
  );

test.each([
  ["a perfect run", { n1: "+a a b", n2: "a +b b" }, {}],
  ["a repeat", { n1: "+a a a", n2: "a" }, { integrity: "n1 delivered a twice, as its deliveries 1 and 2." }],
  [
    "an invented id, which nobody owes",
    { n1: "+a x a", n2: "a" },
    { integrity: "n1 delivered x, which nobody broadcast." },
  ],
  [
    "another payload",
    { n1: "+a a", n2: "a~" },
    { integrity: "n2 delivered a with another payload than was broadcast (CRC-32 00000002, not 00000001)." },
  ],
  ["a lost broadcast", { n1: "+a", n2: "" }, { validity: "n1 broadcast a and never delivered it." }],
  ["a broadcast lost with its sender", { n1: "+a crash", n2: "" }, {}],
  [
    "a node left behind",
    { n1: "+a +b a b", n2: "" },
    {
      agreement: "n1 delivered a, but n2 never did, nor 1 more such message.",
      "uniform-agreement": "n1 delivered a, but n2 never did, nor 1 more such message.",
    },
  ],
  [
    "a delivery just before a crash",
    { n1: "+a a crash", n2: "" },
    { "uniform-agreement": "n1 delivered a, but n2 never did." },
  ],
  [
    "opposite orders",
    { n1: "+a a b", n2: "+b b a" },
    {
      "total-order": "n1 delivered a before b, but n2 delivered b before a.",
      "uniform-total-order": "n2 delivered b before a, but n1 delivered a before b.",
    },
  ],
  [
    "a gap at a node that crashes",
    { n1: "+a a b", n2: "+b b crash" },
    { "uniform-total-order": "n1 delivered a before b, but n2 delivered b without a." },
  ],
  [
    "a sender's order reversed everywhere",
    { n1: "+a +b b a", n2: "b a" },
    {
      fifo: "n1 broadcast a and then broadcast b, but n1 delivered b before a.",
      causal: "n1 broadcast a and then broadcast b, but n1 delivered b before a.",
    },
  ],
  ["a replay after a restart", { n1: "+a +b a b", n2: "a crash restart a b" }, {}],
  ["resuming after a restart", { n1: "+a +b a b", n2: "a crash restart b" }, {}],
  [
    "a repeat within an incarnation",
    { n1: "+a a", n2: "crash restart a a" },
    { integrity: "n2 (incarnation 2) delivered a twice, as its deliveries 1 and 2." },
  ],
])("%s", (_, lines, expected) => {
  expect(violationsOf(history(lines))).toEqual(expected);
});

test("an answer before its question breaks causal order but not FIFO order", () => {
  const found = violationsOf(history({ n1: "+q q r", n2: "q +r r", n3: "r q" }));
  expect(found.causal).toBe("n2 delivered q and then broadcast r, but n3 delivered r before q.");
  expect(found).not.toHaveProperty("fifo");
});

test("three orders that form a cycle, with no two opposed, keep total order", () => {
  expect(violationsOf(history({ n1: "+a a b", n2: "+b b c", n3: "+c c a" }))).not.toHaveProperty("total-order");
});

test("a restarted node must catch up only where restarts are tolerated", () => {
  const lines = { n1: "+a +b a b", n2: "a killed restart" };
  expect(violationsOf(history(lines))).toEqual({});
  expect(violationsOf(history(lines, { tolerates: { crashes: 1, restarts: true } }))).toHaveProperty("agreement");
});

test("a history without messages proves nothing", () => {
  expect(checkHistory(history({ n1: "" }), { properties: ["integrity"] }).verdict).toBe("unknown");
});
