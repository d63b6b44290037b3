import { beforeAll, describe, expect, test } from "vitest";
import { ALL, arrivals, got, ordinals, runChatter } from "../../support/chatter.js";
import { describeOnBothRuntimes } from "../../support/runs.js";

const link = { from: "n1", to: "n2" };
const without = (...lost) => ALL.filter((ordinal) => !lost.includes(ordinal));

/** The faults, what n2 then gets of n1's messages, and the outcome. n3 gets them all. */
const SEQUENCES = {
  drop: [[{ type: "drop", ...link, message: "data", nth: "3..5" }], without(3, 4, 5), "peer-hang"],
  "lasting loss": [[{ type: "drop", ...link, message: "data" }], [], "unavailable"],
  duplicate: [[{ type: "duplicate", ...link, count: 2 }], [1, 1, 2, 2, ...ordinals(3, 20)], "masked"],
  reorder: [[{ type: "reorder", ...link, nth: 2, within: "5s" }], [1, 3, 2, ...ordinals(4, 20)], "masked"],
  "receive omission": [[{ type: "omission", node: "n2", direction: "receive" }], [], "masked"],
};

const SCENARIOS = {
  ...Object.fromEntries(Object.entries(SEQUENCES).map(([name, [faults]]) => [name, faults])),
  overlap: [
    { type: "drop", ...link, nth: 1 },
    { type: "duplicate", ...link, nth: 19 },
    { type: "delay", ...link, by: "5ms", for: "50ms" },
  ],
  "send omission": [{ type: "omission", node: "n1", direction: "send", nth: 7 }],
  chance: [{ type: "drop", ...link, probability: "40%" }],
  jitter: [{ type: "delay", ...link, by: "60ms", jitter: "40ms" }],
  bandwidth: [{ type: "bandwidth", ...link, rate: "5kB/s" }],
  prefix: [{ type: "corrupt", node: "n1", to: "n2", nth: 4, bytes: "prefix", message: "data" }],
  one: [{ type: "corrupt", node: "n1", nth: 4, bytes: "40..80" }],
  all: [{ type: "corrupt", node: "n1", nth: 4, bytes: "40..80", copies: "all" }],
  reset: [{ type: "reset", ...link, nth: 5 }],
};

const damagedAt = (trial, node) => arrivals(trial, node).filter(({ isIntact }) => !isIntact);

describeOnBothRuntimes("message faults, as the nodes see them", (runtime) => {
  let result;
  beforeAll(async () => {
    result = await runChatter(runtime, ["tcp", "udp"], SCENARIOS);
  });

  describe.each(["tcp", "udp"])("over %s", (transport) => {
    const trialOf = (name) => result.trial(`${transport}/${name}`);

    test.each(Object.entries(SEQUENCES))("%s", (name, [, sequence, outcome]) => {
      const trial = trialOf(name);
      expect([got(trial, "n2"), got(trial, "n3")]).toEqual([sequence, ALL]);
      expect(trial).toMatchObject({ outcome, injectedFaults: [0], damaged: false });
    });

    test("rules on one link each do their part, and outlast one that ends", () => {
      expect(got(trialOf("overlap"), "n2").sort((a, b) => a - b)).toEqual([...ordinals(2, 19), 19, 20]);
    });

    test("a send omission hits every receiver", () => {
      const trial = trialOf("send omission");
      expect([got(trial, "n2"), got(trial, "n3")]).toEqual([without(7), without(7)]);
    });

    test("a probability picks by the seed, and the evidence counts what is missing", () => {
      const trial = trialOf("chance");
      expect(got(trial, "n2")).toEqual(got(result.trial("tcp/chance"), "n2"));
      expect(got(trial, "n2").length).toBeGreaterThan(5);
      expect(trial.effects.at(-1).evidence).toEqual({ messages: ALL.length - got(trial, "n2").length });
    });

    test("jitter stays within its bounds, and reorders only datagrams", () => {
      const trial = trialOf("jitter");
      const order = got(trial, "n2");
      expect(Math.min(...arrivals(trial, "n2").map(({ t, sentAt }) => t - sentAt))).toBeGreaterThanOrEqual(20);
      expect(order.toSorted((a, b) => a - b)).toEqual(ALL);
      expect(String(order) === String(ALL)).toBe(transport === "tcp");
    });

    test("a bandwidth cap lets no message through ahead of its bytes' time", () => {
      const trial = trialOf("bandwidth");
      const seen = arrivals(trial, "n2");
      expect(got(trial, "n2")).toEqual(ALL);
      expect(seen.filter(({ t, ordinal }) => t - seen[0].sentAt < (ordinal * 113) / 5)).toEqual([]);
    });

    test("a corruption hits one copy", () => {
      const trial = trialOf("one");
      const { evidence } = trial.effects[0];
      expect(Object.keys(evidence)).toEqual(["to", "message", "length", "offset", "bit", "before", "after"]);
      const hit = ["n2", "n3"].flatMap((node) => damagedAt(trial, node).map(({ ordinal }) => [node, ordinal]));
      expect(hit).toEqual([[evidence.to, 4]]);
    });

    test("or the same bit of all copies", () => {
      const [atN2, atN3] = ["n2", "n3"].map((node) => damagedAt(trialOf("all"), node));
      expect(atN2).toMatchObject([{ ordinal: 4 }]);
      expect(atN3).toMatchObject([{ ordinal: 4, crc: atN2[0].crc }]);
    });
  });

  test("a corruption of the prefix changes the length by the recorded bit", () => {
    const trial = result.trial("tcp/prefix");
    const { offset, bit } = trial.effects[0].evidence;
    const length = (109 ^ (1 << (8 * (3 - offset) + bit))) >>> 0;
    expect(trial.events("detected")).toMatchObject([{ node: "n2", reason: `length ${length}` }]);
    expect(trial.outcome).toBe("detected");
  });

  test("a reset breaks the connection at its message, so that the sender dials again", () => {
    const trial = result.trial("tcp/reset");
    expect(got(trial, "n2")).not.toContain(5);
    expect([got(trial, "n2").slice(0, 4), got(trial, "n3")]).toEqual([[1, 2, 3, 4], ALL]);
    expect(["n2", "n3"].map((node) => trial.log(node).match(/accepted/g).length)).toEqual([3, 2]);
  });

  test.each(["prefix", "reset"])("%s leaves datagrams alone", (name) => {
    expect(result.trial(`udp/${name}`).outcome).toBe("not-injected");
  });
});
