import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "../../support/files.js";
import { describeOn, run } from "../../support/runs.js";

const node = (params = {}) => ({ stack: join(ROOT, "test/fixtures/maelstrom"), params });
const LOAD = { rate: 200, messages: 60, timeout: "20s" };

/** Each variant's outcome, with the properties that it broke. */
function verdicts({ trials }) {
  const verdictOf = ({ outcome, violations }) => [outcome, ...violations.map(({ property }) => property)].join(" ");
  return Object.fromEntries(trials.map((trial) => [trial.variant, verdictOf(trial)]));
}

describe.concurrent("each workload passes a sound node and catches a planted bug", () => {
  test("echo", async () => {
    const result = await run({
      nodes: 1,
      variants: {
        sound: node(),
        shouts: node({ bug: "shouts" }),
        omits: node({ bug: "omits-field" }),
        logs: node({ bug: "logs-on-stdout" }),
      },
      workload: { ...LOAD, type: "echo", messages: 5 },
    });
    expect(verdicts(result)).toEqual({
      sound: "clean",
      shouts: "general-safety integrity",
      omits: "error",
      logs: "error",
    });
    expect(result.trial("shouts/baseline").reason).toBe('n1 echoed "text 1" as "TEXT 1".');
    expect(result.trial("omits/baseline").reason).toContain('a reply to echo without "echo"');
    expect(result.trial("logs/baseline").reason).toContain("logs belong on stderr");
  });

  test("unique-ids, which differ only beyond a double's precision, also over a restart", async () => {
    const result = await run({
      nodes: 2,
      variants: { sound: node(), alike: node({ bug: "ignores-own-name" }), forgets: node({ bug: "forgets-count" }) },
      workload: { ...LOAD, type: "unique-ids" },
      scenarios: { reboot: [{ type: "crash", node: "n1", after: { delivers: 5 }, restartAfter: "10ms" }] },
    });
    const caught = "general-safety uniqueness";
    expect(verdicts(result)).toEqual({ sound: "masked", alike: caught, forgets: caught });
    expect(result.trial("forgets/reboot").reason).toBe('n1 twice generated the id "4611686018427387907".');
    expect(result.trial("sound/reboot").log("n2")).toContain("I am n0 of n0,n1");
  });

  test.each(["broadcast", "g-set"])("%s, where a partition loses messages", async (type) => {
    const campaign = {
      workload: { ...LOAD, type },
      scenarios: { split: [{ type: "partition", isolate: "n1", for: "400ms" }] },
    };
    const sound = await run({ ...campaign, variants: { sound: node() } });
    expect(verdicts(sound)).toEqual({ sound: "masked" });
    expect(sound.trials[0].metrics["messages_per_delivery.gossip"]).toBeGreaterThan(0.5);
    const lazy = await run({
      ...campaign,
      settle: "1s",
      variants: { lazy: node({ bug: "never-resends" }) },
    });
    expect(verdicts(lazy).lazy).toMatch(/^peer-hang .*agreement/);
  });

  test("counter, on the built-in stores", async () => {
    const campaign = { workload: { ...LOAD, type: "counter", burst: 12, reads: 0.2 } };
    const sound = await run({ ...campaign, variants: { sound: node({ counts: true, store: "seq-kv" }) } });
    expect(verdicts(sound)).toEqual({ sound: "clean" });
    const variants = { blind: node({ counts: true, bug: "writes-blindly" }) };
    const blind = await run({ ...campaign, settle: "1s", variants });
    expect(blind.trials[0].violations).toContainEqual(
      expect.objectContaining({
        property: "agreement",
        message: expect.stringContaining("the acknowledged adds make"),
      }),
    );
  });

  test("lin-kv, which only the linearizable store keeps", async () => {
    const result = await run({
      variants: {
        lin: node(),
        forwarded: node({ forwards: true }),
        seq: node({ store: "seq-kv" }),
        lww: node({ store: "lww-kv" }),
      },
      workload: { ...LOAD, type: "lin-kv", keys: 1, messages: 150 },
    });
    const caught = "general-safety linearizability";
    expect(verdicts(result)).toEqual({ lin: "clean", forwarded: "clean", seq: caught, lww: caught });
    expect(result.trial("forwarded/baseline").metrics.undelivered).toBe(0);
  });

  test("a key that goes missing counts only with strict", async () => {
    const { trials } = await run({
      nodes: 1,
      variants: { loses: node({ bug: "finds-nothing" }) },
      workload: { ...LOAD, type: "lin-kv", keys: 1 },
      matrix: { "workload.strict": [false, true] },
    });
    const outcomes = trials.map(({ point, outcome }) => [point["workload.strict"], outcome]);
    expect(Object.fromEntries(outcomes)).toEqual({ false: "clean", true: "general-safety" });
  });
});

const GOSSIP = { message: "gossip" };
const FAULTS = {
  split: [{ type: "partition", isolate: "n1", for: "300ms" }],
  twice: [{ type: "duplicate", ...GOSSIP }],
  garble: [{ type: "corrupt", node: "n1", ...GOSSIP, bytes: 0 }],
  flip: [{ type: "memory-flip", node: "n1", track: false }],
};

for (const runtime of ["local", "docker"]) {
  describeOn(runtime, "faults reach Maelstrom nodes", () => {
    test("and spare their clients", async () => {
      const scenarios = {
        ...FAULTS,
        ...(runtime === "local" && {
          lose: [{ type: "drop", ...GOSSIP, count: 3 }],
          slow: [{ type: "delay", by: "30ms" }],
          swap: [{ type: "reorder", ...GOSSIP, for: "300ms" }],
          narrow: [{ type: "bandwidth", rate: "2kB/s", for: "200ms" }],
          freeze: [{ type: "pause", node: "n2", for: "100ms" }],
          midway: [{ type: "crash", node: "n1", after: { sends: "gossip", nth: 3 } }],
        }),
      };
      const workload = { ...LOAD, type: "broadcast", topology: "total" };
      const result = await run({
        runtime,
        jobs: runtime === "local" ? 2 : 1,
        variants: { a: node() },
        workload,
        scenarios,
      });
      for (const trial of result.trials) expect(trial.injectedFaults, trial.scenario).toEqual([0]);
      const outcomes = Object.fromEntries(result.trials.map(({ scenario, outcome }) => [scenario, outcome]));
      // The first byte is no longer a brace, and the node does not expect that.
      expect(outcomes).toMatchObject({ split: "masked", twice: "masked", garble: "peer-crash" });
      expect(result.trial("a/split").metrics.undelivered).toBe(0);
      expect(result.trial("a/garble").failSilenceViolation).toBe(true);
    });
  });
}

test("a duplicated message shows in a node that does not expect it", async () => {
  const { trials } = await run({
    nodes: 2,
    variants: { a: node({ bug: "keeps-repeats" }) },
    workload: { ...LOAD, type: "broadcast" },
    scenarios: { twice: FAULTS.twice },
  });
  expect(trials[0].reason).toMatch(/returned \d+ twice in one read/);
});
