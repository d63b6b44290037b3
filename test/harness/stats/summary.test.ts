import { expect, test } from "vitest";
import { summaryCsv, trialsCsv } from "../../../harness/report/csv.js";
import { terminalReport } from "../../../harness/report/terminal.js";
import { FLIP as flip, summaryOf, trial } from "../../support/summaries.js";

const atLeastOne = { gates: [{ metric: "violations", min: 1 }] };

test.each([
  ["passed", ["masked", "signal", "unavailable", "not-injected"], {}],
  ["failed", ["masked", "peer-hang"], {}],
  ["failed", ["error", "peer-hang"], {}],
  ["passed", ["masked", "peer-hang"], { gates: [] }],
  ["passed", ["masked", "peer-hang"], { gates: [{ metric: "violations", max: 1 }] }],
  ["passed", ["masked", "peer-hang"], atLeastOne],
  ["failed", ["masked", "masked"], atLeastOne],
  ["error", ["masked", "error"], {}],
  ["inconclusive", ["not-injected", "not-injected"], {}],
  ["inconclusive", ["not-injected"], { gates: [] }],
  ["inconclusive", ["masked"], { trials: 2 }],
])("the verdict is %s for %j with %j", async (verdict, outcomes, fields) => {
  expect(
    (
      await summaryOf(
        outcomes.map((outcome) => trial(outcome)),
        fields,
      )
    ).verdict,
  ).toBe(verdict);
});

test("a gate looks only at its own scenario, and does not pass on errors alone", async () => {
  const gates = ["s", "t", "u"].map((scenario) => ({ metric: "violations", scenario, max: 0 }));
  const trials = [trial("masked"), trial("peer-hang", { scenario: "t" }), trial("error", { scenario: "u" })];
  const summary = await summaryOf(trials, { trials: 1, gates, scenarios: { s: [], t: [], u: [] } });
  expect(summary.gates.map(({ status }) => status)).toEqual(["passed", "failed", "inconclusive"]);
});

test("the fail-silence rate is over manifested outcomes, with the rate over all injections beside it", async () => {
  const outcomes = ["peer-hang", "signal", "assert", "detected", "masked", "error", "not-injected"];
  const { cells } = await summaryOf(outcomes.map((outcome) => trial(outcome)));
  expect(cells[0]).toMatchObject({ damaged: 5, manifested: 4, failSilenceRate: 0.25, failSilenceRateOfInjected: 0.2 });
});

test("errors and trials without evidence stay out of a scenario's figures", async () => {
  const { cells } = await summaryOf([trial("masked"), trial("error"), trial("not-injected")]);
  expect(cells[0].metrics.latency_p50_ms).toBe(1);
});

test("a fault that never takes effect beside one that does is pointed out", async () => {
  const summary = await summaryOf([trial("masked")], { scenarios: { s: [flip, { type: "pause", node: "n2" }] } });
  expect(terminalReport(summary, [], "out")).toContain("In a/s, fault 2 (pause) never took effect");
});

test("names and a node's words stay text in CSV files and on a terminal", async () => {
  const name = '=SUM(1,"2")';
  const trials = [trial("peer-crash", { variant: name, reason: "@bad\n\x1b[2J" })];
  const summary = await summaryOf(trials, { variants: { [name]: { stack: "fortika" } } });
  for (const csv of [trialsCsv(trials), summaryCsv(summary.cells)]) expect(csv).toContain(`"'=SUM(1,""2"")"`);
  expect(trialsCsv(trials)).toMatch(/,'@bad \[2J\n$/);
  expect(terminalReport(summary, trials, "out")).not.toContain("\x1b");
});
