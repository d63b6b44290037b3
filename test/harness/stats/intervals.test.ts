import { expect, test } from "vitest";
import { mean, proportion } from "../../../harness/stats/intervals.js";

function chanceOfAtMost(most, trials, rate) {
  let [term, sum] = [(1 - rate) ** trials, 0];
  for (let hits = 0; hits <= most; hits++) {
    sum += term;
    term *= ((trials - hits) / (hits + 1)) * (rate / (1 - rate));
  }
  return sum;
}

test.each([
  [1, 10],
  [7, 20],
  [3, 400],
  [60, 1000],
])("each end of the interval for %i of %i makes that count just 2.5 % likely", (part, whole) => {
  const [low, high] = proportion(part, whole).interval;
  expect(chanceOfAtMost(part, whole, high)).toBeCloseTo(0.025, 6);
  expect(1 - chanceOfAtMost(part - 1, whole, low)).toBeCloseTo(0.025, 6);
});

test("none and all still have a width, and nothing has no rate", () => {
  expect(proportion(0, 100)).toEqual({ value: 0, interval: [0, expect.closeTo(1 - 0.025 ** 0.01, 6)] });
  expect(proportion(100, 100)).toEqual({ value: 1, interval: [expect.closeTo(0.025 ** 0.01, 6), 1] });
  expect(proportion(0, 0)).toBeNull();
});

test("a mean's interval is Student's, and one value has none", () => {
  // With 4 degrees of freedom the quantile is 2.7764, and these have a standard error of the root of a half.
  const reach = 2.7764 * Math.SQRT1_2;
  expect(mean({ values: [11, 12, 13, 14, 15] })).toEqual({
    value: 13,
    interval: [13 - reach, 13 + reach].map((end) => expect.closeTo(end, 3)),
  });
  expect(mean({ values: [5] })).toEqual({ value: 5, interval: null });
  expect(mean({ values: [] })).toBeNull();
});
