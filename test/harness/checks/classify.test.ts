import { expect, test } from "vitest";
import { classify } from "../../../harness/checks/classify.js";
import { historyOf } from "../../../harness/history/history.js";
import { history } from "../../support/histories.js";

const claims = ["integrity", "validity", "agreement", "uniform-total-order"];
const minority = { crashes: "minority", restarts: false };
const effect = (more) => ({ t: 0, type: "fault", fault: 0, phase: "effect", ...more });
const flipped = (node) => effect({ node, leaves: "damaged" });
const remark = (type, node, t = 1) => ({ t, node, type, reason: "said so" });
const exit = (node, how) => ({ t: 9, node, type: "crash", ...how });
const cutOff = (node, others) => [
  {
    t: 0,
    type: "fault",
    fault: 0,
    phase: "start",
    cuts: others.flatMap((other) => [
      [node, other],
      [other, node],
    ]),
  },
  effect(),
];
const lasting = (state, ...links) => effect({ [state]: links.map((link) => link.split(" ")) });
const wiped = (node) => ({ t: 9, node, type: "restart", wiped: true });
const healed = { t: 5, type: "fault", fault: 0, phase: "end" };
const fine = { n1: "+a a", n2: "a", n3: "a" };
const n3Behind = { n1: "+a a", n2: "a", n3: "" };
const stalled = { n1: "", n2: "+a", n3: "" };

function judge(lines, more, tolerates) {
  const faults = more.some(({ type }) => type === "fault") ? [{ type: "any" }] : [];
  return classify(historyOf([...history(lines, { claims, tolerates, faults }), ...more]));
}

test.each([
  ["clean", "nothing happened", fine, []],
  ["masked", "a fault changed nothing", fine, [effect()]],
  ["not-injected", "a fault has no evidence", fine, [effect({ phase: "miss" })]],
  ["error", "the harness failed, whatever else did", { ...fine, n2: "a a" }, [{ t: 0, type: "error", reason: "x" }]],
  ["error", "garbage came with no fault to explain it", fine, [remark("garbage", "n2")]],
  ["error", "garbage came before the flip", fine, [remark("garbage", "n2", -1), flipped("n2")]],
  ["general-safety", "a peer delivered a damaged payload", { ...fine, n2: "a~" }, [flipped("n1")]],
  ["general-safety", "a peer printed garbage after a flip", fine, [flipped("n1"), remark("garbage", "n2")]],
  ["general-safety", "a peer repeated itself and then died", { ...fine, n2: "a a crash" }, []],
  ["peer-crash", "a peer died", fine, [flipped("n1"), exit("n2", { code: 1 })]],
  ["peer-crash", "a node died before its fault", fine, [exit("n1", { code: 1 }), effect({ phase: "miss" })]],
  ["peer-hang", "a peer fell behind", n3Behind, []],
  ["peer-hang", "nothing excuses a stall without `tolerates`", { ...stalled, n1: "killed", n3: "killed" }, [effect()]],
  ["peer-hang", "a tolerated crash stalled the rest", { ...stalled, n1: "killed" }, [effect()], minority],
  ["unavailable", "the majority is lost", { ...stalled, n1: "killed", n3: "killed" }, [effect()], minority],
  ["uniform-safety", "only the target delivered a damaged payload", { ...fine, n1: "+a a~" }, [flipped("n1")]],
  ["uniform-safety", "the target printed garbage", fine, [flipped("n1"), remark("garbage", "n1")]],
  ["uniform-safety", "a killed node had another order", { n1: "+a a b", n2: "+b a b", n3: "b killed" }, [effect()]],
  ["signal", "a fault killed a node", { ...fine, n3: "killed" }, [effect()]],
  ["signal", "a node obeyed SIGTERM with an exit code", fine, [effect(), exit("n3", { code: 0, injected: true })]],
  ["signal", "a flip led to SIGSEGV", fine, [flipped("n3"), exit("n3", { signal: "SIGSEGV" })]],
  ["signal", "a node came back, which its manifest does not tolerate", { ...fine, n3: "killed restart" }, [effect()]],
  [
    "masked",
    "a node came back and caught up",
    { ...fine, n3: "killed restart a" },
    [effect()],
    { crashes: 1, restarts: true },
  ],
  [
    "peer-hang",
    "a node came back and did not",
    { ...fine, n3: "killed restart" },
    [effect()],
    { crashes: 1, restarts: true },
  ],
  ["assert", "a flip led to an abort", fine, [flipped("n3"), exit("n3", { signal: "SIGABRT" })]],
  ["assert", "a flip led to an exit code", fine, [flipped("n3"), exit("n3", { code: 70 })]],
  ["hang", "a flipped node fell behind", n3Behind, [flipped("n3")]],
  ["hang", "a node is paused for good", n3Behind, [effect({ node: "n3", leaves: "paused" })]],
  ["detected", "a corruption was noticed", fine, [flipped("n1"), remark("detected", "n2")]],
  ["masked", "a node reported something before the flip", fine, [remark("detected", "n2", -1), flipped("n1")]],
  ["masked", "a node reported something under a mere partition", fine, [effect(), remark("detected", "n2")]],
  ["masked", "the node that is behind is still cut off", n3Behind, cutOff("n3", ["n1", "n2"])],
  ["peer-hang", "that partition has healed", n3Behind, [...cutOff("n3", ["n1", "n2"]), healed]],
  ["unavailable", "the majority may have needed the cut-off node", stalled, cutOff("n1", ["n2", "n3"])],
  ["peer-hang", "the majority claims not to need it", stalled, cutOff("n1", ["n2", "n3"]), minority],
  ["unavailable", "only one of its links is cut", stalled, cutOff("n1", ["n2"]), minority],
  [
    "unavailable",
    "no side has a majority",
    stalled,
    [...cutOff("n1", ["n2", "n3"]), ...cutOff("n2", ["n3"])],
    minority,
  ],
  ["masked", "only a node that cannot hear is behind", n3Behind, [lasting("cuts", "n1 n3", "n2 n3")], minority],
  [
    "unavailable",
    "a node that is heard but deaf is not as good as crashed",
    stalled,
    [lasting("cuts", "n2 n1", "n3 n1")],
    minority,
  ],
  ["unavailable", "a bridge leaves two majorities", n3Behind, [lasting("cuts", "n1 n3", "n3 n1")], minority],
  ["unavailable", "a link half works", stalled, [lasting("impairs", "n1 n2")], minority],
  ["peer-hang", "that link works again", stalled, [lasting("impairs", "n1 n2"), healed], minority],
  [
    "peer-hang",
    "that link leads to a dead node",
    { ...stalled, n1: "killed" },
    [lasting("impairs", "n2 n1")],
    minority,
  ],
  [
    "signal",
    "a node came back wiped",
    { ...fine, n3: "killed" },
    [effect(), wiped("n3")],
    { crashes: 1, restarts: true },
  ],
  [
    "peer-hang",
    "its manifest tolerates that",
    { ...fine, n3: "killed" },
    [effect(), wiped("n3")],
    { crashes: 1, restarts: true, wipes: true },
  ],
  ["not-injected", "a trigger fired, and no more", fine, [effect({ phase: "trigger", node: "n1" })]],
])("%s: %s", (outcome, _, lines, more, tolerates) => {
  expect(judge(lines, more, tolerates).outcome).toBe(outcome);
});

test("only claimed properties count", () => {
  const lines = { n1: "+a +b b a", n2: "b a" };
  expect(classify(historyOf(history(lines, { claims }))).outcome).toBe("clean");
  expect(classify(historyOf(history(lines, { claims: ["fifo"] }))).outcome).toBe("general-safety");
});

test("a violation is a fail-silence violation only after a flip or a corruption with evidence", () => {
  expect(judge(n3Behind, [flipped("n1")]).failSilenceViolation).toBe(true);
  expect(judge(n3Behind, [effect()]).failSilenceViolation).toBe(false);
  expect(judge(n3Behind, [effect({ phase: "miss", node: "n1" })]).failSilenceViolation).toBe(false);
  expect(judge(fine, [flipped("n1")]).failSilenceViolation).toBe(false);
});

test("a trial that was cut short is not blamed for what it had yet to deliver", () => {
  const { violations } = judge({ n1: "+a a a", n2: "", n3: "" }, [{ t: 9, type: "end", by: "failure" }]);
  expect(violations.map(({ property }) => property)).toEqual(["integrity"]);
});
