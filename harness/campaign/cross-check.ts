import { type FaultSpec, faultTypeOf } from "../faults/fault-table.js";
import { needsOf } from "../faults/needs.js";
import { OWN_WORDS, withStandIns } from "../faults/node-choices.js";
import { triggerProblems } from "../faults/trigger.js";
import type { FieldPath, Problem } from "../input/document.js";
import { count, quote, suggest } from "../input/wording.js";
import { loadDurationMs } from "../workloads/broadcast.js";
import { NODE_NAME, nodeNames } from "./fields.js";
import type { Campaign } from "./load-campaign.js";

/** The checks that need more than one field of a campaign, or its manifests. */

const MAX_TRIALS = 1e6;
const MAX_LOAD_MS = 24 * 3_600_000;

export interface PlacedFault {
  scenario: string;
  path: FieldPath;
  fault: FaultSpec;
}

export function faultsOf(campaign: Campaign): PlacedFault[] {
  return Object.entries(campaign.scenarios).flatMap(([scenario, faults]) =>
    faults.map((fault, index) => ({ scenario, path: ["scenarios", scenario, index], fault })),
  );
}

export function trialCount(campaign: Campaign): number {
  return campaign.trials * Object.keys(campaign.variants).length * Object.keys(campaign.scenarios).length;
}

function missingNodes(value: unknown, path: FieldPath, nodes: string[]): Problem[] {
  if (typeof value === "string") {
    if (!NODE_NAME.test(value) || nodes.includes(value)) return [];
    const message = `there is no ${value} in a group of ${count(nodes.length, "node")}. Raise "nodes", or name another.`;
    return [{ path, message }];
  }
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value)
    .filter(([key]) => !OWN_WORDS.includes(key))
    .flatMap(([key, inner]) => missingNodes(inner, Array.isArray(value) ? path : [...path, key], nodes));
}

function faultProblems(campaign: Campaign, { path, fault }: PlacedFault): Problem[] {
  const nodes = nodeNames(campaign.nodes);
  const missing = missingNodes(fault, path, nodes);
  if (missing.length > 0) return missing;
  const manifests = Object.values(campaign.variants).map(({ manifest }) => manifest);
  const needs = needsOf(fault);
  const portless = manifests.find(({ ports }) => Object.keys(ports).length === 0);
  if (portless && (needs.includes("tap") || needs.includes("partition"))) {
    return [{ path, message: `${portless.name} has no links for this fault to act on. Give its manifest "ports".` }];
  }
  const own = faultTypeOf(fault).problems?.(withStandIns({ ...fault, after: undefined }, nodes), { nodes, manifests });
  const problems = [...(own ?? []), ...triggerProblems(fault, nodes, manifests)];
  return problems.map((problem) => ({ ...problem, path: [...path, ...problem.path] }));
}

function gateProblems(campaign: Campaign): Problem[] {
  const known = { scenario: Object.keys(campaign.scenarios), variant: Object.keys(campaign.variants) };
  return campaign.gates.flatMap((gate, index) =>
    (["scenario", "variant"] as const).flatMap((field) => {
      const name = gate[field];
      if (name === undefined || known[field].includes(name)) return [];
      const message = `this campaign has no ${field} ${quote(name)}. ${suggest(name, known[field])}`;
      return [{ path: ["gates", index, field], message }];
    }),
  );
}

function sizeProblems(campaign: Campaign): Problem[] {
  const problems: Problem[] = [];
  if (trialCount(campaign) > MAX_TRIALS) {
    problems.push({ path: ["trials"], message: "this makes over a million trials. Split the campaign." });
  }
  if (loadDurationMs(campaign.workload) > MAX_LOAD_MS) {
    problems.push({ path: ["workload"], message: "this load lasts over 24h. Raise the rate, or send fewer messages." });
  }
  return problems;
}

export function crossCheck(campaign: Campaign): Problem[] {
  return [
    ...sizeProblems(campaign),
    ...missingNodes(campaign.workload, ["workload"], nodeNames(campaign.nodes)),
    ...faultsOf(campaign).flatMap((placed) => faultProblems(campaign, placed)),
    ...gateProblems(campaign),
  ];
}
