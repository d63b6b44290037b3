import { expect, test } from "vitest";
import { failSilenceTables } from "../../../harness/report/fail-silence-tables.js";

const cell = { variant: "a", scenario: "s", point: {} };
const trials = (amount, outcome, more = {}) =>
  Array(amount).fill({ ...cell, outcome, damaged: true, activated: "yes", fate: null, ...more });

test("shares have the right wholes, and trials that say nothing are left out", () => {
  const [outcomes, breakdown, fates] = failSilenceTables(
    [cell],
    [
      ...trials(6, "signal"),
      ...trials(2, "peer-hang", { failSilenceViolation: true }),
      ...trials(7, "not-activated", { activated: "no" }),
      ...trials(1, "masked", { activated: "unknown" }),
      ...trials(3, "error"),
      ...trials(3, "not-injected", { damaged: false }),
    ],
  );
  const cellsOf = ({ table }) => table.rows[0];
  const none = "0 (0 %, 0–37)";
  expect(cellsOf(outcomes)).toEqual([
    "a",
    "s",
    "16",
    "8 (53 %, 27–79); 1 unknown",
    "8 (50 %, 25–75)",
    ...["6 (75 %, 35–97)", none, none, none],
    "2 (25 %, 3.2–65)",
    "2 (13 %, 1.6–38)",
  ]);
  expect(cellsOf(breakdown).slice(2, 4)).toEqual(["2 (100 %, 16–100)", "0 (0 %, 0–84)"]);
  expect(fates.table.rows).toEqual([]);
});
