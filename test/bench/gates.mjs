import { fileURLToPath } from "node:url";
import { loadManifest } from "../../dist/harness/campaign/stacks.js";
import { median, runOf } from "./measuring.mjs";

const COMPARISONS = Number(process.env.FAILSILENT_COMPARISONS ?? 20);
const slowed = (slowdown) => ({
  stack: fileURLToPath(new URL("../fixtures/slowed", import.meta.url)),
  params: { ...PARAMS, slowdown },
});
const gateOn = (variant) => ({ metric: "round_trip_p50_ms", variant, against: "baseline", maxIncrease: "10%" });

const { params } = loadManifest(fileURLToPath(new URL("../../stacks/fortika/stack.yaml", import.meta.url)));
const PARAMS = Object.fromEntries(Object.entries(params).map(([name, parameter]) => [name, parameter.default]));

const CAMPAIGN = {
  trials: 10,
  variants: { baseline: slowed(0), same: slowed(0), slower: slowed(0.25) },
  workload: { type: "round-trip", messages: 300, senders: ["n2"], size: 1000 },
  gates: [gateOn("same"), gateOn("slower")],
};

export default async function measure() {
  const results = [];
  for (let seed = 1; seed <= COMPARISONS; seed++) {
    results.push(
      await runOf({ ...CAMPAIGN, seed }, ({ summary }) => summary.gates, ["passed", "failed", "inconclusive"]),
    );
    console.error(
      results
        .at(-1)
        .map(({ status, checks }) => `${status} ${JSON.stringify(checks[0].estimate)}`)
        .join(" "),
    );
  }
  const having = (gate, wanted) => results.filter((gates) => gates[gate].status === wanted).length;
  const of = `of ${COMPARISONS}`;
  return [
    {
      title: "Comparisons of a stack with itself that pass the gate",
      value: having(0, "passed"),
      unit: of,
      atLeast: 0.9 * COMPARISONS,
    },
    {
      title: "Comparisons of a stack with itself that fail it",
      value: having(0, "failed"),
      unit: of,
      atMost: 0.05 * COMPARISONS,
    },
    {
      title: "Comparisons with a slower stack that fail it",
      value: having(1, "failed"),
      unit: of,
      atLeast: 0.95 * COMPARISONS,
    },
    { title: "The slower stack's ratio, as measured", value: median(results.map((gates) => gates[1].value)), unit: "" },
  ];
}
