import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCampaign } from "../../../harness/campaign/load-campaign.js";
import { planTrials } from "../../../harness/campaign/plan.js";
import { FAULT_TYPES } from "../../../harness/faults/fault-table.js";
import { readHistoryFile } from "../../../harness/history/read-history.js";
import { campaignOf, specimenOf } from "../../../harness/reproduce/specimen.js";
import { ownFieldsOf } from "../../../harness/reproduce/spelling.js";
import { WORKLOAD_NAMES } from "../../../harness/workloads/workload-table.js";
import { CHATTER, CLUB, ROOT } from "../../support/files.js";

/** Plans the campaign, writes each trial as a campaign of its own, and expects that to plan the same. */
async function roundTrip(source, trials) {
  const { campaign } = await loadCampaign(source, { trials });
  const plans = [...planTrials(campaign)];
  for (const plan of plans) {
    const ordeal = { workload: ownFieldsOf(plan.workload), faults: plan.faults };
    const specimen = { run: { summary: { campaign } }, plan, stack: plan.manifest.folder, ordeal };
    const again = (await loadCampaign({ ...campaignOf(specimen), seed: 99, trials: 2 })).campaign;
    for (const { id, repetition, point, ...replayed } of planTrials(again)) expect(plan).toMatchObject(replayed);
    expect([...planTrials(again)][0].faults).toEqual(plan.faults);
    expect(again.workload).toEqual(plan.workload);
  }
  return plans;
}

test("every fault is written back as it was planned", async () => {
  const period = { at: "0.5ms..90ms", for: "1ms..2s" };
  const scenarios = {
    mixed: [{ type: "mix", count: 30 }],
    each: [
      { type: "crash", node: "random", restartAfter: "1ms..1s", data: "wiped", after: { delivers: 3 } },
      { type: "pause", node: { role: "leader" }, after: { sends: "any", nth: 2, node: "n2", to: "random" } },
      { type: "partition", groups: [["n1"], ["random"]], flap: { cut: "3ms", open: "250us" }, ...period },
      { type: "omission", node: "n1", direction: "send", nth: "2..5", ...period },
      { type: "drop", probability: "0.00001%" },
      { type: "duplicate", nth: 4, count: 2 },
      { type: "reorder", within: "7ms" },
      { type: "delay", by: "1.5ms", jitter: "0.001us" },
      { type: "bandwidth", rate: "1.5kbit/s" },
      { type: "reset" },
      { type: "corrupt", node: "n2", bytes: "0..9" },
      { type: "corrupt", node: "n2", bytes: "body", copies: "all", seed: 5 },
      { type: "memory-flip", node: "n3", region: "text", every: "2ms", profile: "50ms", hits: 3 },
    ],
  };
  const orders = [
    { type: "join", node: "n3", at: "1ms..2ms" },
    { type: "clock", node: "n1", offset: "-1.5s", drift: "0.07%" },
    { type: "leave", node: "random", after: { reports: "view", nth: 2 } },
  ];
  const network = { lans: { at: "n1", by: ["n2", "n3"] }, links: [{ between: ["at", "n3"], delay: "7ms" }] };
  const workload = { multicast: { to: "1..2", local: "90%" } };
  const faulty = [
    { type: "misbehave", node: "random", as: "lie", ...period },
    { type: "omission", node: "n1", direction: "send", peers: "n2", faulty: true },
    { type: "delay", from: "n2", by: "5ms", faulty: true },
  ];
  const calls = { variants: { a: { stack: "group-rpc", servers: ["n1", "n2"] } }, workload: { type: "calls" } };
  const plans = [
    ...(await roundTrip({ ...calls, scenarios: { faulty } }, 1)),
    ...(await roundTrip({ variants: { a: { stack: CHATTER } }, scenarios }, 3)),
    ...(await roundTrip({ variants: { a: { stack: CLUB } }, scenarios: { orders }, network, workload }, 1)),
  ];
  const types = new Set(plans.flatMap(({ faults }) => faults.map(({ type }) => type)));
  expect(types.size).toBe(FAULT_TYPES.length);
});

test("every workload is written back as it was planned", async () => {
  const maelstrom = join(ROOT, "test/fixtures/maelstrom");
  const cases = [
    [CHATTER, { messages: 7, warmup: "3ms", arrivals: "poisson", senders: "n2", commuting: "12.5%" }],
    [CHATTER, { duration: "1s", rates: { n1: 10, n2: 0.5 } }],
    [CHATTER, { steps: [{ rate: 10, for: "1s" }] }],
    [CHATTER, { type: "round-trip" }],
    [CHATTER, { type: "search", latency: "5ms", precision: "7%" }],
    [
      join(ROOT, "test/fixtures/queue"),
      { type: "operations", mix: { open: 1, at: 2 }, model: join(ROOT, "test/fixtures/queue/model.ts") },
    ],
    ["generic-broadcast", { type: "bank", deposits: "87.5%" }],
    ["jgroup", { type: "calls", internal: "12.5%", servers: ["n1", "n2"] }],
    ["ft-linda", { type: "tuple-space", deposits: 3, work: "7ms" }],
    ["light-weight-groups", { groups: { sets: [["n1", "n2"]], each: 2 } }],
    ["etcd", { type: "kv", duration: "2s" }],
    ...["register", "lin-kv", "g-set", "counter", "unique-ids", "echo", "broadcast"].map((type) => [
      maelstrom,
      { type },
    ]),
  ];
  const types = new Set();
  for (const [stack, workload] of cases) {
    const [plan] = await roundTrip({ variants: { a: { stack } }, workload }, 1);
    types.add(plan.workload.type);
  }
  expect([...types].sort()).toEqual(WORKLOAD_NAMES.toSorted());
});

test("a released run is planned again as it was then", () => {
  for (const name of readdirSync(join(ROOT, "test/fixtures/released-runs"))) {
    const folder = join(ROOT, "test/fixtures/released-runs", name);
    const { plan } = specimenOf(folder, "1");
    expect(plan.faults).not.toEqual([]);
    expect(plan.faults).toEqual(readHistoryFile(join(folder, "trials", plan.id, "history.jsonl")).header.faults);
  }
});
