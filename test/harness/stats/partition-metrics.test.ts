import { expect, test } from "vitest";
import { historyOf } from "../../../harness/history/history.js";
import { sketchOf } from "../../../harness/stats/sketch.js";
import { measure } from "../../../harness/stats/trial-metrics.js";
import { partition, partitionableHistory } from "../../support/partitionable-histories.js";

/** An event's time is its place in its line, and `-` lets a millisecond pass. */
const trial = (lines, faults = [], header = {}) =>
  historyOf([...partitionableHistory(lines, header).filter(({ id }) => id !== "-"), ...faults]);

const HEALED = partition("1|2", { from: 0.5, until: 3 });
const TWO_SETS = { groups: { g1: ["n1", "n2"], g2: ["n3", "n4"] } };

test.each([
  ["the last install", { n1: "A=12 B=1 - - D=12", n2: "A=12 C=2 - - - - D=12" }, HEALED, 3],
  ["the last of several merges", { n1: "B=1 - - - D=12 E=1 - - G=12", n2: "C=2 - - - D=12 F=2 - G=12" }, HEALED, 5],
  ["a restart", { n1: "A=12 - B=1 - - - - D=12'", n2: "A=12 killed - - - restart C=2' D=12'" }, HEALED, 2],
  ["no common view", { n1: "A=12 B=1 - - D=12", n2: "A=12 C=2 - - E=12" }, HEALED, null],
  ["a dead member", { n1: "B=1 - - - D=12", n2: "C=2 - - - killed" }, HEALED, null],
  ["a partition that lasts", { n1: "A=12 B=1", n2: "A=12 C=2" }, partition("1|2"), null],
  ["one that went unnoticed", { n1: "A=12", n2: "A=12" }, HEALED, null],
  ["a crash after the merge", { n1: "B=1 - - - D=12 - - - E=1", n2: "C=2 - - - - D=12 killed" }, HEALED, 2],
  ["a leave after it", { n1: "B=1 - - - D=12 - - - E=1", n2: "C=2 - - - D=12 leave X=" }, HEALED, 1],
  ["a crash within it", { n1: "B=1 - - - - - D=12", n2: "C=23 - - - - E=2 D=12", n3: "C=23 - - - killed" }, HEALED, 3],
  ["a crash and nothing to merge", { n1: "A=12 - - - - B=1", n2: "A=12 killed" }, HEALED, null],
  ["no fault", { n1: "B=1 D=12", n2: "C=2 D=12" }, [], null],
])("merge_convergence_ms with %s", (_, lines, faults, ms) => {
  expect(measure(trial(lines, faults)).merge_convergence_ms).toBe(ms);
});

test("a merge has converged when its slowest group has", () => {
  const lines = { n1: "- - - - g1/D=12 - - g2/D=12", n2: "- - - - g2/D=12 g1/D=12" };
  const groups = { g1: ["n1", "n2"], g2: ["n1", "n2"] };
  expect(measure(trial(lines, HEALED, { groups }))).toMatchObject({ merge_convergence_ms: 4, views_installed: 2 });
});

test.each([
  [{ n1: "A=123 - - B=123 C=12", n2: "A=123 - - - - - C=12", n3: "A=123 killed" }, 5],
  [{ n1: "A=123 - - C=12", n2: "A=123", n3: "A=123 killed" }, null],
  [{ n1: "A=12 - - C=12' - D=12'", n2: "A=12 killed restart C=12' - D=12'" }, 2],
])("crash_exclusion_ms of %j", (lines, ms) => {
  expect(measure(trial(lines)).crash_exclusion_ms).toBe(ms);
});

test("without incarnations, a view from before a restart lists the dead process", () => {
  const lines = { n1: "A=12 - B=12 - - C=1 - - D=12", n2: "A=12 killed - - - - restart E=2 D=12" };
  expect(measure(trial(lines, [], { numbered: false })).crash_exclusion_ms).toBe(4);
});

test("a message that stays on its side has reached all when its last receiver has it", () => {
  const metrics = measure(trial({ n1: "B=12 +a a", n2: "B=12 - - - a", n3: "C=3" }, partition("12|3")));
  expect(metrics).toMatchObject({ latency_all_mean_ms: 3, latency_mean_ms: 1, undelivered: 0 });
});

test("bystanders are the groups without the crashed node, from the crash on", () => {
  const lines = {
    n1: "g1/A=12 +g1.x - - - - - - - - - - - - - g1.x",
    n2: "g1/A=12 - - - killed",
    n3: "g2/A=34 +g2.a g2.a - +g2.b +g2.c - - g2.b - g2.c - +g2.d g2.d",
    n4: "g2/A=34",
  };
  const metrics = measure(trial(lines, [], TWO_SETS));
  expect(metrics.bystander_gap_ms).toBe(4);
  expect(metrics.bystander_latency_p50_ms).toBeCloseTo(4, 1);
  expect(metrics.bystander_latency_max_ms).toBeCloseTo(5, 1);
  expect(measure(trial({ ...lines, n4: "g2/A=34 - - - - +g2.e" }, [], TWO_SETS)).bystander_gap_ms).toBeNull();
  expect(measure(trial({ ...lines, n2: "g1/A=12" }, [], TWO_SETS)).bystander_gap_ms).toBeNull();
});

test("a sender has recovered when all of its groups have", () => {
  const groups = { g1: ["n1"], g2: ["n1"] };
  const recovery = (tail) =>
    measure(trial({ n1: `g1/A=1 g2/A=1 +g1.a g1.a +g2.b ${tail}` }, HEALED, { groups })).recovery_ms;
  expect([recovery("- - g2.b"), recovery("g2.b +g2.c")]).toEqual([6.5, null]);
});

test("a fault from before a restart does not keep the new process waiting", () => {
  const lines = { n1: "A=12 +a a", n2: "A=12 killed - - - restart B=2' +b b" };
  expect(measure(trial(lines, HEALED)).recovery_ms).toBe(1.5);
});

test("a sketch has each kind of group once, and a bounded part of a long lane", () => {
  const churn = Array.from({ length: 100 }, (_, at) => `g3/V${at}=1`).join(" ");
  const both = (view) => `g1/${view} g2/${view}`;
  const lines = { n1: `${both("A=12")} ${both("B=1")} ${both("D=12")} ${churn}`, n2: `${both("A=12")} killed` };
  const groups = { g1: ["n1", "n2"], g2: ["n1", "n2"], g3: ["n1"] };
  const [alike, long] = sketchOf(trial(lines, [{ t: 200, type: "end" }], { groups })).lanes.courses;
  expect(alike.groups).toEqual(["g1", "g2"]);
  expect(alike.lanes.map(({ stays, crashes }) => [stays.join(" "), crashes])).toEqual([
    ["0,0,2,entry 1,2,4,split 2,4,200,merge", []],
    ["0,0,2,entry", [2]],
  ]);
  expect([long.lanes[0].stays.length, long.omitted, long.views.at(-1).id]).toEqual([40, 60, "V99"]);
});
