import { beforeAll, expect, test } from "vitest";
import { arrivals, got, phases, runChatter } from "../../support/chatter.js";
import { describeOnBothRuntimes } from "../../support/runs.js";

const NODES = ["n1", "n2", "n3"];
const LINKS = NODES.flatMap((from) => NODES.filter((to) => to !== from).map((to) => [from, to]));
const WORKLOAD = { rate: 75, messages: 150, senders: NODES };
const EACH_SENDS = 50;

/** The fields of a lasting partition, the links that it cuts, and the outcome. */
const SHAPES = {
  groups: [{ groups: [["n1"], ["n2"]] }, ["n1 n2", "n1 n3", "n2 n1", "n2 n3", "n3 n1", "n3 n2"], "unavailable"],
  isolate: [{ isolate: "n3" }, ["n1 n3", "n2 n3", "n3 n1", "n3 n2"], "masked"],
  "one link": [{ from: "n1", to: "n2" }, ["n1 n2"], "unavailable"],
  mute: [{ from: "n3" }, ["n3 n1", "n3 n2"], "masked"],
  deaf: [{ to: "n3" }, ["n1 n3", "n2 n3"], "masked"],
  bridge: [{ bridge: "n2" }, ["n1 n3", "n3 n1"], "unavailable"],
};

const oneLink = { type: "partition", from: "n1", to: "n2" };
const SCENARIOS = {
  ...Object.fromEntries(Object.entries(SHAPES).map(([name, [shape]]) => [name, [{ type: "partition", ...shape }]])),
  // The brief cut may rightly block nothing, if the host stalls for its whole length. The others span the load.
  overlap: [
    { ...oneLink, for: "2s" },
    { ...oneLink, for: "100ms" },
    { ...oneLink, for: "2s" },
  ],
};

describeOnBothRuntimes("partitions, as the nodes see them", (runtime) => {
  let result;
  beforeAll(async () => {
    result = await runChatter(runtime, ["udp"], SCENARIOS, WORKLOAD);
  });

  test.each(Object.entries(SHAPES))("%s cuts its links and no other", (name, [, cut]) => {
    const trial = result.trial(`udp/${name}`);
    const fate = ([from, to]) => {
      const seen = got(trial, to, from);
      if (seen.length === EACH_SENDS) return "whole";
      return seen.includes(EACH_SENDS) ? "lossy" : "cut";
    };
    expect(LINKS.map(fate)).toEqual(LINKS.map((link) => (cut.includes(link.join(" ")) ? "cut" : "whole")));
    expect(trial.injectedFaults).toEqual([0]);
  });

  // In Docker a cut reaches the nodes one by one, so a message may get to only some, which this stack never repairs.
  if (runtime === "local") {
    test.each(Object.entries(SHAPES))("%s has the outcome that fits who is left in touch", (name, [, , outcome]) => {
      expect(result.trial(`udp/${name}`).outcome).toBe(outcome);
    });
  }

  test("a link stays cut when one of its cuts heals", () => {
    const trial = result.trial("udp/overlap");
    const briefEnd = phases(trial, "end").find(({ fault }) => fault === 1);
    const between = (node) => arrivals(trial, node).filter(({ sentAt }) => sentAt > briefEnd.t && sentAt < 1900);
    expect(between("n2")).toEqual([]);
    expect(between("n3")).not.toEqual([]);
    expect(trial.outcome).toBe("peer-hang");
  });

  test("cuts that overlap each have their evidence", () => {
    expect(result.trial("udp/overlap").injectedFaults).toEqual(expect.arrayContaining([0, 2]));
  });
});
