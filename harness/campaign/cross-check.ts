import { faultProblems } from "../faults/fault-problems.js";
import type { FaultSpec } from "../faults/fault-table.js";
import type { Group } from "../faults/fault-type.js";
import { mixProblems, samplesOf } from "../faults/mix.js";
import { OWN_WORDS } from "../faults/node-choices.js";
import { plainFaults, type ScenarioEntry } from "../faults/scenario.js";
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

export function groupOf({ nodes, variants }: Campaign): Group {
  return { nodes: nodeNames(nodes), manifests: Object.values(variants).map(({ manifest }) => manifest) };
}

/** In the place of a mix stands one fault of each type that it may draw. */
export function faultsOf(campaign: Campaign): PlacedFault[] {
  return Object.entries(campaign.scenarios).flatMap(([scenario, entries]) =>
    entries.flatMap((entry, index) => {
      const faults = entry.type === "mix" ? samplesOf(entry, groupOf(campaign)) : [entry];
      return faults.map((fault) => ({ scenario, path: ["scenarios", scenario, index], fault }));
    }),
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

/** Paths are relative to the entry. */
function entryProblems(entries: ScenarioEntry[], index: number, group: Group): Problem[] {
  const entry = entries[index]!;
  if (entry.type !== "mix") {
    const missing = missingNodes(entry, [], group.nodes);
    return missing.length > 0 ? missing : faultProblems(entry, group);
  }
  if (index === entries.length - 1) return mixProblems(entry, plainFaults(entries), group);
  return [{ path: [], message: "a scenario has one mix at most, after its other faults. Move it to the end." }];
}

function scenarioProblems(campaign: Campaign): Problem[] {
  const group = groupOf(campaign);
  return Object.entries(campaign.scenarios).flatMap(([scenario, entries]) =>
    entries.flatMap((_, index) =>
      entryProblems(entries, index, group).map(({ path, message }) => ({
        path: ["scenarios", scenario, index, ...path],
        message,
      })),
    ),
  );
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
    ...scenarioProblems(campaign),
    ...gateProblems(campaign),
  ];
}
