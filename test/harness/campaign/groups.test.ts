import { join } from "node:path";
import { expect, test } from "vitest";
import { firstGroupsOf } from "../../../harness/campaign/first-members.js";
import { loadCampaign } from "../../../harness/campaign/load-campaign.js";
import { planTrials } from "../../../harness/campaign/plan.js";
import { checkHistory } from "../../../harness/checks/check-history.js";
import { segmentsOf } from "../../../harness/workloads/broadcast.js";
import { sharesOf } from "../../../harness/workloads/schedule.js";
import { folderWith } from "../../support/files.js";

const GROUPED = { command: ["true"], takes: ["groups"], reports: ["partitionable-views"], claims: ["integrity"] };
const sets = [
  ["n1", "n2"],
  ["n2", "n3"],
];

async function plansOf(fields, manifest = GROUPED, files = {}) {
  const stack = join(folderWith({ "stack.yaml": JSON.stringify(manifest), ...files }), "stack.yaml");
  const variants = Object.entries(fields.variants ?? { a: {} }).map(([name, own]) => [name, { stack, ...own }]);
  const { campaign } = await loadCampaign({ nodes: 4, trials: 1, ...fields, variants: Object.fromEntries(variants) });
  return [...planTrials(campaign)].sort((one, other) => one.variant.localeCompare(other.variant));
}

test("each set gets its groups, and a node sends to all of its own and to no other", async () => {
  const [plan] = await plansOf({ workload: { groups: { sets, each: 2 } } });
  expect(firstGroupsOf(plan)).toEqual({ groups: { g1: sets[0], g2: sets[0], g3: sets[1], g4: sets[1] } });
  const shares = [...sharesOf(segmentsOf(plan.workload), plan.workload, plan.nodes, 1)];
  const used = shares.map(([node, { marks }]) => `${node}: ${[...new Set(marks.map(({ group }) => group))].sort()}`);
  expect(used).toEqual(["n1: g1,g2", "n2: g1,g2,g3,g4", "n3: g3,g4"]);
});

test("a node that is to join one group starts outside that one alone", async () => {
  const scenarios = { s: [{ type: "join", node: "n2", group: "g2", at: "10ms" }] };
  const [plan] = await plansOf({ workload: { groups: { sets } }, scenarios });
  expect(firstGroupsOf(plan).groups).toEqual({ g1: ["n1", "n2"], g2: ["n3"] });
});

test("a matrix sweeps the number of groups", async () => {
  const plans = await plansOf({ workload: { groups: { sets } }, matrix: { "workload.groups.each": [1, 3] } });
  expect(plans.map((plan) => Object.keys(firstGroupsOf(plan).groups).length).sort()).toEqual([2, 6]);
});

const order = (fields) => ({ scenarios: { s: [{ type: "join", node: "n1", ...fields }] } });

test.each([
  [{}, { command: ["true"] }, 'has only one group. Take "groups" out'],
  [{}, { command: ["true"], takes: ["groups"] }, "a node with several groups must say which it is in"],
  [{}, { ...GROUPED, reports: ["views", "partitionable-views"] }, "Keep views or partitionable-views."],
  [{ workload: { groups: { sets: [["n1", "n9"]] } } }, GROUPED, "there is no n9 in a group of 4 nodes"],
  [{ workload: { groups: { sets }, senders: ["n4"] } }, GROUPED, "the sender n4 is in no group"],
  [{ workload: { groups: { sets, each: 501 } } }, GROUPED, "this makes over 1,000 groups"],
  [order({}), GROUPED, 'a join names none. Give it a "group" from g1 to g2.'],
  [order({ group: "g3" }), GROUPED, 'a join names the unknown group "g3"'],
  [{ workload: {}, ...order({ group: "g1" }) }, GROUPED, "there is only one group"],
  [{ workload: { groups: { sets: [["n1"]] } }, ...order({ group: "g1" }) }, GROUPED, "none is there to begin g1"],
  [{ variants: { a: { servers: ["n1"] } } }, GROUPED, "only the workload calls has servers"],
])("refusal %#", async (fields, manifest, message) => {
  await expect(plansOf({ workload: { groups: { sets } }, ...fields }, manifest)).rejects.toThrow(message);
});

test("a variant's servers take the place of the workload's", async () => {
  const fields = { workload: { type: "calls", servers: ["n1"] }, variants: { a: {}, b: { servers: ["n3", "n2"] } } };
  const plans = await plansOf(fields, { command: ["true"], reports: ["executions"] });
  expect(plans.map((plan) => firstGroupsOf(plan).servers)).toEqual([["n1"], ["n2", "n3"]]);
});

test("an entry of when brings its own checks", async () => {
  const manifest = { command: ["true"], when: [{ params: { mode: "b" }, checks: ["./own.js"] }] };
  const files = { "own.js": 'export default { name: "own", check() {} };' };
  const [a, b] = await plansOf({ variants: { a: {}, b: { params: { mode: "b" } } } }, manifest, files);
  expect([a.manifest.checks, b.manifest.checks]).toEqual([[], [join(b.manifest.folder, "own.js")]]);
});

test("a user's check sees a process's lines in their order, whatever their times", () => {
  const lines = [
    { type: "install", view: "v", members: ["n1"], group: "g1" },
    { type: "broadcast", id: "a", group: "g1" },
    { type: "record", kind: "seen", data: [1] },
    { type: "deliver", id: "a" },
    { type: "broadcast", id: "b", group: "g1" },
    { type: "crash" },
  ];
  const reports = ["partitionable-views", "records"];
  const header = { type: "header", version: 1, nodes: ["n1"], reports, groups: { g1: ["n1"] } };
  const seen = [];
  const spy = { name: "spy", check: (history) => void seen.push(history) };
  checkHistory([header, ...lines.map((line) => ({ t: 0, node: "n1", ...line }))], { properties: [spy] });
  expect(seen[0]).toMatchObject({
    installs: [{ view: "v", position: 0 }],
    broadcasts: [
      { id: "a", position: 1 },
      { id: "b", position: 4 },
    ],
    records: [{ kind: "seen", data: [1], position: 2 }],
    deliveries: [{ id: "a", group: "g1", position: 3 }],
    crashes: [{ node: "n1", incarnation: 1, position: 5 }],
  });
});

test("a history without partitionable views may mean anything by groups", () => {
  const events = [
    { type: "header", version: 1, nodes: ["n1"], groups: 7 },
    { t: 0, node: "n1", type: "broadcast", id: "a", group: 3 },
    { t: 1, node: "n1", type: "install", view: 5 },
    { t: 2, node: "n1", type: "deliver", id: "a", group: 4 },
  ];
  expect(checkHistory(events, { properties: ["integrity", "validity"] }).verdict).toBe("valid");
});
