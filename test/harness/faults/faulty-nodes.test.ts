import { beforeAll, describe, expect, test } from "vitest";
import { loadCampaign } from "../../../harness/campaign/load-campaign.js";
import { ALL, got, phases, runChatter } from "../../support/chatter.js";
import { CHATTER } from "../../support/files.js";
import { run } from "../../support/runs.js";

const deaf = { type: "omission", node: "n2", direction: "receive" };
const lossy = { type: "drop", from: "n1", to: "n3", nth: 3 };

describe("a node that is blamed for its links", () => {
  let result;
  beforeAll(async () => {
    result = await runChatter("local", ["udp"], {
      unblamed: [{ ...deaf, nth: 3 }],
      blamed: [{ ...deaf, nth: 3, faulty: true }],
      late: [{ type: "delay", from: "n1", to: "n2", by: "30s", faulty: true }],
      "one-peer": [{ type: "omission", node: "n1", direction: "send", peers: "n3", faulty: true }],
      "stalled-peer": [{ ...deaf, faulty: true }, lossy],
      "no-evidence": [
        { ...deaf, nth: 999, faulty: true },
        { ...lossy, to: "n2" },
      ],
    });
  });
  const trialOf = (name) => result.trial(`udp/${name}`);

  test("owes nothing, and is no corruption", () => {
    expect(trialOf("unblamed").outcome).toBe("peer-hang");
    expect(trialOf("blamed")).toMatchObject({ outcome: "masked", damaged: false, injectedFaults: [0] });
    expect(trialOf("blamed").reason).toContain("Left faulty, and owing nothing: n2.");
  });

  test.each([
    ["late", "n2", "n3"],
    ["one-peer", "n3", "n2"],
  ])("is blamed in %s, and its links excuse no disagreement among the peers", (name, starved, served) => {
    const trial = trialOf(name);
    expect([got(trial, starved), got(trial, served)]).toEqual([[], ALL]);
    expect(phases(trial, "start")).toMatchObject([{ node: "n1", leaves: "faulty" }]);
    expect(trial).toMatchObject({ outcome: "peer-hang", failSilenceViolation: false });
  });

  test("excuses no stall of a peer", () => {
    expect(trialOf("stalled-peer").outcome).toBe("peer-hang");
  });

  test("stays correct if the fault has no evidence", () => {
    expect(trialOf("no-evidence")).toMatchObject({ outcome: "peer-hang", injectedFaults: [1] });
  });
});

describe("misbehaviour", () => {
  let result;
  const liar = (node, as = "lie") => ({ type: "misbehave", node, as });
  const mute = (node) => ({ type: "omission", node, direction: "send", faulty: true });
  beforeAll(async () => {
    result = await run({
      nodes: 4,
      jobs: 2,
      settle: "700ms",
      variants: { a: { stack: "group-rpc", params: { failures: "value", ordering: "none", suspectMs: 60_000 } } },
      workload: { type: "calls", servers: ["n1", "n2", "n3"], senders: ["n4"], rate: 100, messages: 10, timeout: "2s" },
      scenarios: {
        one: [liar("n1")],
        two: [liar("n1"), liar("n2")],
        unknown: [{ ...liar("n1", "n7"), for: "50ms" }],
        "too-many": [
          { ...mute("n1"), at: "50ms" },
          { ...mute("n2"), at: "50ms" },
        ],
      },
    });
  });

  test("has the node's answer as its evidence, and leaves it faulty", () => {
    const trial = result.trial("a/one");
    expect(trial).toMatchObject({ outcome: "masked", damaged: false });
    expect(trial.effects).toMatchObject([{ node: "n1", leaves: "faulty", evidence: { as: "lie" } }]);
  });

  test("takes effect: two liars outvote the third server", () => {
    expect(result.trial("a/two")).toMatchObject({ outcome: "general-safety", failSilenceViolation: false });
  });

  test("has no evidence if the node never acts so", () => {
    expect(result.trial("a/unknown").outcome).toBe("not-injected");
    expect(result.trial("a/unknown").reason).toContain("never said that it acted as n7");
  });

  test("faulty nodes count against what the manifest tolerates", () => {
    expect(result.trial("a/too-many").outcome).toBe("unavailable");
  });
});

test.each([
  [{ type: "misbehave", node: "n1", as: "lie" }, "cannot be told to misbehave"],
  [{ type: "delay", by: "1s", faulty: true }, 'Name it alone in "from"'],
  [{ ...deaf, peers: "n2" }, "n2 has no link to itself"],
])("%j is refused", async (fault, message) => {
  const campaign = { variants: { a: { stack: CHATTER } }, scenarios: { s: [fault] } };
  await expect(loadCampaign(campaign)).rejects.toThrow(message);
});
