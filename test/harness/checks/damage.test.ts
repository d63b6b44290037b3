import { expect, test } from "vitest";
import { classify } from "../../../harness/checks/classify.js";
import { historyOf } from "../../../harness/history/history.js";
import { history } from "../../support/histories.js";

const header = { claims: ["integrity", "agreement"], faults: [{ type: "any" }] };
const fine = { n1: "+a a", n2: "a", n3: "a" };
const fault = (phase, evidence, more) => ({ t: 0, type: "fault", fault: 0, node: "n1", phase, evidence, ...more });
const flip = (tracked) => fault("effect", { region: "heap", tracked }, { leaves: "damaged" });
const verdict = (activated) => fault("activation", { activated });
const corruption = fault("effect", { to: "n2" }, { leaves: "damaged" });
const noticed = (node, t = 1) => ({ t, node, type: "detected", reason: "bad frame" });
const judge = (lines, more) => classify(historyOf([...history(lines, header), ...more]));

test.each([
  ["a watched byte was left alone", [flip(true)], "no", "not-activated"],
  ["it was overwritten", [flip(true), verdict("no")], "no", "not-activated"],
  ["it was used", [flip(true), verdict("yes")], "yes", "masked"],
  ["the watch could not tell", [flip(true), verdict("unknown")], "unknown", "masked"],
  ["one of two flips was not watched", [flip(true), flip(false)], "unknown", "masked"],
  ["one of two flips was used", [flip(true), flip(false), verdict("yes")], "yes", "masked"],
  ["an unused flip came with a complaint", [flip(true), noticed("n1")], "no", "detected"],
  ["only a message was damaged", [corruption], null, "masked"],
])("activation when %s", (_, events, activated, outcome) => {
  expect(judge(fine, events)).toMatchObject({ activated, outcome });
});

test.each([
  ["harmless", "nothing showed", fine, []],
  ["harmless", "the receiver's complaint came earlier", fine, [noticed("n2", -1)]],
  ["detected", "the receiver complained", fine, [noticed("n2")]],
  ["detected", "it complained and died", { ...fine, n2: "a crash" }, [noticed("n2")]],
  ["misread", "it died without a word", { ...fine, n2: "a crash" }, []],
  ["misread", "it alone delivered garbage", { ...fine, n2: "a~" }, []],
  ["misread", "it fell behind", { ...fine, n2: "" }, []],
  ["passed-on", "another node delivered garbage", { ...fine, n2: "a~", n3: "a~" }, [noticed("n2")]],
  ["passed-on", "only another node complained", fine, [noticed("n3")]],
  ["passed-on", "another node died", { ...fine, n3: "a crash" }, []],
])("a corrupted message is %s when %s", (fate, _, lines, more) => {
  expect(judge(lines, [corruption, ...more]).fate).toBe(fate);
});

test("a flip in memory has no message's fate", () => {
  expect(judge(fine, [flip(true)]).fate).toBeNull();
});

test("a flipped node that dies may have used its byte unseen", () => {
  expect(judge({ ...fine, n1: "+a a crash" }, [flip(true)]).activated).toBe("unknown");
});

const searched = (disturbed) => fault("miss", { reason: "no place", disturbed });

test.each([
  ["error", "the searched node fell behind", { ...fine, n1: "+a" }, [searched(true)]],
  ["error", "it died", { ...fine, n1: "+a a crash" }, [searched(true)]],
  ["peer-hang", "the search never began", { ...fine, n1: "+a" }, [searched(false)]],
  ["peer-crash", "another node died", { ...fine, n3: "a crash" }, [searched(true)]],
  ["general-safety", "it broke a safety property, which no delay excuses", { ...fine, n1: "+a a a" }, [searched(true)]],
  ["peer-hang", "an earlier flip had landed", { ...fine, n3: "" }, [flip(false), searched(true)]],
])("a search that finds nothing to flip gives %s if %s", (outcome, _, lines, events) => {
  expect(judge(lines, events).outcome).toBe(outcome);
});
