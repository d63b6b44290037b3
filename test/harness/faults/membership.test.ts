import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { Triggers } from "../../../harness/agent/triggers.js";
import { loadCampaign } from "../../../harness/campaign/load-campaign.js";
import { firstMembersOf } from "../../../harness/faults/membership.js";
import { CLUB, fileWith, PUPPET } from "../../support/files.js";
import { describeOnBothRuntimes, run } from "../../support/runs.js";

const club = (flaw = "none") => ({ stack: CLUB, params: { flaw } });
const join = (node, more) => ({ type: "join", node, at: "50ms", ...more });

describeOnBothRuntimes("joins and leaves", (runtime) => {
  test("take effect, one set off by the other's view, and only members get broadcasts", async () => {
    const leave = { type: "leave", node: "n2", after: { reports: "view", node: "n3" } };
    const workload = { rate: 200, messages: 60, commuting: "50%" };
    const { trial } = await run({ runtime, variants: { a: club() }, workload, scenarios: { s: [join("n3"), leave] } });
    const { outcome, effects, history, events, metrics, log } = trial("a/s");
    expect(outcome).toBe("masked");
    expect(history[0].members).toEqual(["n1", "n2"]);
    expect(effects.map(({ node, evidence }) => [node, evidence])).toEqual([
      ["n3", { view: 2, members: "n1 n2 n3" }],
      ["n2", { view: 3, members: "n1 n3" }],
    ]);
    expect(events("broadcast", "n3").every(({ t }) => t >= effects[0].t)).toBe(true);
    expect(events("broadcast", "n2").every(({ t }) => t <= effects[1].t)).toBe(true);
    expect(metrics).toMatchObject({ view_changes: 2, exclusions: 0, join_ms: expect.any(Number) });

    const commuting = events("broadcast", "n1").filter(({ commutes }) => commutes);
    expect(commuting.length).toBeGreaterThan(0);
    expect(commuting.length).toBeLessThan(20);
    expect(log("n1").trim().split("\n")).toEqual(commuting.map(({ id }) => `${id} commutes`));
  });
});

test("flawed stacks are caught, each under the claims of its parameters", async () => {
  const flaws = ["ignores-joins", "misspells-views", "asks-from-outside"];
  const variants = Object.fromEntries(flaws.map((flaw) => [flaw, club(flaw)]));
  const { trial } = await run({ variants, jobs: 3, settle: "1500ms", scenarios: { s: [join("n3")] } });
  const ignored = trial("ignores-joins/s");
  expect(ignored).toMatchObject({ outcome: "peer-hang", reason: "n3 was told to join, and never did." });
  expect(ignored.events("fault").at(-1).evidence.reason).toBe("n3 never reported being in the group");
  expect(trial("misspells-views/s")).toMatchObject({ outcome: "error" });
  expect(trial("misspells-views/s").reason).toContain('a view line whose "members" is not a list of nodes');
  expect(trial("asks-from-outside/s").violations.map(({ property }) => property)).toEqual(["view-permission"]);
});

test("a node that leaves by the clock and comes back on a trigger starts as a member", () => {
  const leave = { type: "leave", node: "n2", at: 200 };
  const back = { type: "join", node: "n2", at: 0 };
  expect(firstMembersOf(["n1", "n2"], [leave, { ...back, after: { reports: "view" } }])).toEqual(["n1", "n2"]);
  expect(firstMembersOf(["n1", "n2"], [leave, back])).toEqual(["n1"]);
});

test("a trigger does not count the first view, however late that comes", () => {
  const events = [];
  const triggers = new Triggers("n1", {}, (event) => events.push(event));
  triggers.arm(0, { on: "report", type: "view", nth: 1 });
  triggers.onReport({ type: "view", view: 1 });
  expect(events).toEqual([]);
  triggers.onReport({ type: "view", view: 2 });
  expect(events).toHaveLength(1);
});

const clubWith = (fields) =>
  fileWith("stack.yaml", JSON.stringify({ ...parse(readFileSync(CLUB, "utf8")), ...fields }));

test.each([
  [PUPPET, [join("n3")], "puppet is a fixed group, which no node can join or leave"],
  [CLUB, ["n1", "n2", "n3"].map((node) => join(node)), "every node joins, so none is there to begin the group"],
  [CLUB, [join("n1"), join("n2"), join("random")], "every node may join"],
  [
    CLUB,
    [join("n1"), join("n2"), { type: "leave", node: "n3", at: "10ms..90ms" }, join("n3")],
    "none is there to begin the group",
  ],
  [CLUB, [join({ role: "leader" })], "a node outside the group has no role"],
  [CLUB, [{ type: "crash", node: "n1", after: { reports: "commit" } }], "club reports no commits"],
  [
    clubWith({ reports: ["sends"] }),
    [],
    'view-agreement is about views. Have the nodes print them, and list views under "reports"',
  ],
  [clubWith({ reports: ["views", "commits"] }), [], "Keep views or commits"],
  [
    clubWith({ when: [{ params: { flaw: "nome" } }] }),
    [],
    'when[0].params.flaw: unknown value "nome". Did you mean "none"?',
  ],
  [
    clubWith({ when: [{ params: { flaw: "none" }, claims: ["durability"] }] }),
    [],
    "when[0]: durability is about commits",
  ],
])("refusal %#", async (stack, faults, message) => {
  await expect(loadCampaign({ variants: { a: { stack } }, scenarios: { s: faults } })).rejects.toThrow(message);
});

test("entries of when that clash only together are refused", async () => {
  const stack = clubWith({
    params: { quiet: { default: false }, strict: { default: false } },
    claims: ["integrity"],
    when: [
      { params: { quiet: true }, reports: [] },
      { params: { strict: true }, claims: ["view-agreement"] },
    ],
  });
  const variants = { a: { stack, params: { quiet: true, strict: true } } };
  await expect(loadCampaign({ variants })).rejects.toThrow(/variants.a.params: .*view-agreement is about views/);
});
