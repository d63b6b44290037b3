import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { checkHistory } from "../../../harness/index.js";
import { ALL, arrivals, got, ordinals, phases, runChatter } from "../../support/chatter.js";
import { describeOnBothRuntimes } from "../../support/runs.js";

const leader = { role: "leader" };
const fifthToN2 = { node: "n1", sends: "data", nth: 5, to: "n2" };

const WINDOWS = {
  crash: [{ type: "crash", node: "n1", after: fifthToN2 }],
  pause: [{ type: "pause", node: "n1", after: fifthToN2, for: "300ms" }],
  drop: [{ type: "drop", from: "n1", after: fifthToN2 }],
};

const NEVER = {
  "few sent": [{ after: { node: "n1", sends: "any", nth: 21 } }, "n1 sent 20 of 21 messages to one peer"],
  "few delivered": [{ after: { delivers: 99 } }, "n3 made 20 of 99 deliveries"],
  "role not taken": [{ after: { becomes: "leader" } }, 'n3 became "leader" 0 times of 1'],
  "role vacant": [{ node: { role: "laeder" } }, 'no live node had the role "laeder" (roles reported: '],
};

const CUES = {
  ...Object.fromEntries(
    Object.entries(NEVER).map(([name, [more]]) => [name, [{ type: "crash", node: "n3", ...more }]]),
  ),
  "last delivery": [{ type: "pause", node: "n3", after: { delivers: 20 }, for: "1200ms" }],
  successor: [{ type: "crash", node: leader, after: { becomes: "leader", nth: 2 } }],
  "link by role": [{ type: "drop", from: leader, to: "n3", nth: 2 }],
  "flip by role": [{ type: "memory-flip", node: leader, region: "heap" }],
  random: [{ type: "crash", node: { random: ["n2", "n3"] }, after: { delivers: 3 } }],
};

describeOnBothRuntimes("a trigger on a sent message", (runtime) => {
  let result;
  beforeAll(async () => {
    // At this rate a sender runs far ahead of any fault that does not hold it back.
    result = await runChatter(runtime, ["tcp", "udp"], WINDOWS, { rate: 1000 });
  });

  const cases = ["tcp", "udp"].flatMap((transport) => Object.keys(WINDOWS).map((name) => `${transport}/${name}`));
  test.each(cases)("%s lets nothing later out", (name) => {
    const trial = result.trial(name);
    const [trigger] = phases(trial, "trigger");
    const inWindow = (node) => arrivals(trial, node).filter(({ t }) => !name.endsWith("pause") || t < trigger.t + 300);
    expect(trigger).toMatchObject({ node: "n1", evidence: { sent: "data", nth: 5, to: "n2" } });
    expect(inWindow("n2").map(({ ordinal }) => ordinal)).toEqual(ordinals(1, 5));
    expect(inWindow("n3").length).toBeLessThan(5);
    expect(trial.injectedFaults).toEqual([0]);
  });

  test.each(["tcp", "udp"])("what a paused sender wrote over %s comes when it runs again", (transport) => {
    const trial = result.trial(`${transport}/pause`);
    expect([got(trial, "n2"), got(trial, "n3"), trial.outcome]).toEqual([ALL, ALL, "masked"]);
  });
});

describeOnBothRuntimes("other triggers, roles and random nodes", (runtime) => {
  let result;
  const trialOf = (name) => result.trial(`tcp/${name}`);
  beforeAll(async () => {
    result = await runChatter(runtime, ["tcp"], CUES);
  });

  test.each(Object.entries(NEVER))("%s: the trial ends by its deadline, and says why", (name, [, reason]) => {
    expect(trialOf(name)).toMatchObject({ outcome: "not-injected", reason: expect.stringContaining(reason) });
    expect(trialOf(name).history.at(-1).by).toBe("deadline");
  });

  test("a fault that fires late runs its course, though that takes longer than settle", () => {
    const trial = trialOf("last delivery");
    expect(phases(trial, "trigger")).toMatchObject([{ node: "n3", evidence: { delivered: "n1-20" } }]);
    expect(phases(trial, "end")).toHaveLength(1);
    expect(trial.outcome).toBe("masked");
  });

  test("a role means the node that took it last", () => {
    const trial = trialOf("successor");
    expect(phases(trial, "aim")).toMatchObject([{ node: "n2", evidence: leader }]);
    expect(trial.events("crash")).toMatchObject([{ node: "n2" }]);
    expect(checkHistory(join(result.folder, "trials", trial.id, "history.jsonl")).verdict).toBe("valid");
  });

  test("a role can name the end of a link", () => {
    const trial = trialOf("link by role");
    expect([got(trial, "n2"), got(trial, "n3")]).toEqual([ALL, [1, ...ordinals(3, 20)]]);
  });

  test("a role can name the node whose memory is flipped", () => {
    expect(trialOf("flip by role").effects[0]).toMatchObject({ node: "n1", leaves: "damaged" });
  });

  test("the header names the node that was drawn, and its own trigger watches it", () => {
    const trial = trialOf("random");
    const [{ node }] = trial.history[0].faults;
    expect([...phases(trial, "trigger"), ...trial.events("crash")]).toMatchObject([{ node }, { node }]);
  });
});
