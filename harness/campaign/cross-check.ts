import { faultProblems } from "../faults/fault-problems.js";
import type { FaultSpec } from "../faults/fault-table.js";
import type { Group } from "../faults/fault-type.js";
import { mixProblems, samplesOf } from "../faults/mix.js";
import { tappedBy } from "../faults/needs.js";
import { OWN_WORDS } from "../faults/node-choices.js";
import { plainFaults, type ScenarioEntry } from "../faults/scenario.js";
import type { FieldPath, Problem } from "../input/document.js";
import { count } from "../input/wording.js";
import { callsProblem } from "../workloads/operations/calls.js";
import { operationLoadProblem } from "../workloads/operations/operation-load.js";
import { boundsOf, hasClients } from "../workloads/workload-table.js";
import { MAX_MESSAGES } from "../workloads/workload-type.js";
import { NODE_NAME, nodeNames } from "./fields.js";
import { gateProblems } from "./gate-problems.js";
import type { Campaign } from "./load-campaign.js";
import { membershipProblems } from "./membership-problems.js";
import { networkProblems } from "./network.js";
import { pointsOf, trialCount } from "./points.js";
import { manifestUnder } from "./promises.js";
import { workloadFitProblems } from "./workload-fit.js";

/** The checks that need more than one field of a campaign, or its manifests. */

const MAX_TRIALS = 1e6;
const MAX_LOAD_MS = 24 * 3_600_000;

export interface PlacedFault {
  scenario: string;
  path: FieldPath;
  fault: FaultSpec;
}

export function groupOf({ nodes, variants }: Campaign): Group {
  return {
    nodes: nodeNames(nodes),
    manifests: Object.values(variants).map(({ manifest, params }) => manifestUnder(manifest, params)),
  };
}

/** In the place of a mix stands one fault of each type that it may draw. */
export function faultsOf(whole: Campaign): PlacedFault[] {
  return pointsOf(whole).flatMap(({ campaign }) => faultsAtPoint(campaign));
}

function faultsAtPoint(campaign: Campaign): PlacedFault[] {
  return Object.entries(campaign.scenarios).flatMap(([scenario, entries]) =>
    entries.flatMap((entry, index) => {
      const faults = entry.type === "mix" ? samplesOf(entry, groupOf(campaign)) : [entry];
      return faults.map((fault) => ({ scenario, path: ["scenarios", scenario, index], fault }));
    }),
  );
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

function workloadProblems(campaign: Campaign): Problem[] {
  const { workload } = campaign;
  const { plannedMs, longestMs, mostMessages } = boundsOf(campaign);
  const nodes = nodeNames(campaign.nodes);
  const rates = workload.type === "broadcast" ? Object.keys(workload.rates ?? {}) : [];
  const multicast = workload.type === "broadcast" ? workload.multicast : undefined;
  const isEmpty = workload.type === "broadcast" && workload.messages === 0;
  const messages = [
    longestMs > MAX_LOAD_MS && "this load lasts over 24h. Raise the rate, or send fewer messages.",
    workload.type === "broadcast" &&
      mostMessages > MAX_MESSAGES &&
      "this load has over ten million messages. Shorten it.",
    isEmpty && "this load has no messages. Raise the rate, or make it longer.",
    hasClients(workload) && operationLoadProblem(workload),
    workload.type === "calls" && callsProblem(workload, nodes),
    multicast &&
      multicast.to.last >= nodes.length &&
      `a sender has only ${count(nodes.length - 1, "peer")}. Lower the multicast's "to".`,
    multicast?.local !== undefined &&
      !campaign.network &&
      'there are no LANs for a multicast to be local to. Give the campaign a "network".',
  ];
  const untimed = Object.entries(plannedMs === undefined ? campaign.scenarios : {}).flatMap(([scenario, entries]) =>
    entries.flatMap((entry, index) => (entry.type === "mix" && !entry.at ? [["scenarios", scenario, index]] : [])),
  );
  return [
    ...messages.flatMap((message) => (message ? [{ path: ["workload"], message }] : [])),
    ...missingNodes(
      {
        senders: workload.senders,
        rates,
        servers: "servers" in workload && workload.servers,
        groups: "groups" in workload && workload.groups,
      },
      ["workload"],
      nodes,
    ),
    ...untimed.map((path) => ({
      path,
      message: 'this load has no fixed length to spread a mix over. Give the mix an "at".',
    })),
  ];
}

function serverProblems({ variants, workload, nodes }: Campaign): Problem[] {
  return Object.entries(variants).flatMap(([name, { servers }]) => {
    if (!servers) return [];
    const path = ["variants", name, "servers"];
    const message =
      workload.type === "calls"
        ? callsProblem({ ...workload, servers }, nodeNames(nodes))
        : "only the workload calls has servers. Take them out, or change the workload.";
    return message ? [{ path, message }] : missingNodes(servers, path, nodeNames(nodes));
  });
}

/** Of a campaign at one point of its matrix. */
export function pointProblems(campaign: Campaign): Problem[] {
  const portless =
    tappedBy(campaign) && groupOf(campaign).manifests.find(({ ports }) => Object.keys(ports).length === 0);
  return [
    ...workloadProblems(campaign),
    ...serverProblems(campaign),
    ...workloadFitProblems(campaign),
    ...scenarioProblems(campaign),
    ...membershipProblems(campaign),
    ...networkProblems(campaign),
    ...(portless
      ? [{ path: [tappedBy(campaign)!], message: `${portless.name} has no links to tap. Give its manifest "ports".` }]
      : []),
  ];
}

export function wholeProblems(campaign: Campaign): Problem[] {
  const isTooLarge = trialCount(campaign, campaign.until?.maxTrials ?? campaign.trials) > MAX_TRIALS;
  const size = isTooLarge
    ? [{ path: ["trials"], message: "this makes over a million trials. Split the campaign." }]
    : [];
  return [...size, ...gateProblems(campaign)];
}
