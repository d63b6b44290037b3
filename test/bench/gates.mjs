import { fileURLToPath } from "node:url";
import { loadManifest } from "../../dist/harness/campaign/stacks.js";
import { median, runOf } from "./measuring.mjs";

const COMPARISONS = 20;
const slowed = (slowdown) => ({
  stack: fileURLToPath(new URL("../fixtures/slowed", import.meta.url)),
  params: { ...PARAMS, slowdown },
});
const gateOn = (variant) => ({ metric: "round_trip_p50_ms", variant, against: "baseline", maxIncrease: "10%" });

const { params } = loadManifest(fileURLToPath(new URL("../../stacks/fortika/stack.yaml", import.meta.url)));
const PARAMS = Object.fromEntries(Object.entries(params).map(([name, parameter]) => [name, parameter.default]));

// The slowdown misses the time in the pipes to the harness, which matters only where all is fast.
const SETTINGS = [
  { name: "on links of 2 ms", faults: [{ type: "delay", by: "2ms" }], messages: 40, slowdown: 0.255, hasTargets: true },
  { name: "on bare loopback", faults: [], messages: 100, slowdown: 0.28, hasTargets: false },
];

async function figuresOf({ name, faults, messages, slowdown, hasTargets }) {
  const campaign = {
    trials: 10,
    variants: { baseline: slowed(0), same: slowed(0), slower: slowed(slowdown) },
    workload: { type: "round-trip", messages, senders: ["n2"], size: 1000 },
    scenarios: { [name]: faults },
    gates: [gateOn("same"), gateOn("slower")],
  };
  const results = [];
  for (let seed = 1; seed <= COMPARISONS; seed++) {
    results.push(
      await runOf({ ...campaign, seed }, ({ summary }) => summary.gates, ["passed", "failed", "inconclusive"]),
    );
  }
  const tally = (gate, wanted, target) => ({
    title: `Comparisons with ${gate === 0 ? "the same" : "a slower"} stack that ${wanted}, ${name}`,
    value: results.filter((gates) => gates[gate].status === wanted).length,
    unit: `of ${COMPARISONS}`,
    ...(hasTargets && target),
  });
  return [
    tally(0, "passed", { atLeast: 18 }),
    tally(0, "failed", { atMost: 1 }),
    tally(1, "failed", { atLeast: 19 }),
    tally(1, "passed"),
    { title: `The slower stack's ratio, ${name}`, value: median(results.map((gates) => gates[1].value)), unit: "" },
  ];
}

export default async function measure() {
  return [...(await figuresOf(SETTINGS[0])), ...(await figuresOf(SETTINGS[1]))];
}
