import type { FaultSpec } from "../faults/fault-table.js";
import { firstMembersOf } from "../faults/membership.js";
import type { Problem } from "../input/document.js";
import { quote } from "../input/wording.js";
import { groupsAt, nodesByGroup } from "../workloads/groups.js";
import { hasClients } from "../workloads/workload-table.js";
import { nodeNames } from "./fields.js";
import type { Campaign } from "./load-campaign.js";
import { manifestUnder } from "./promises.js";

/** What a campaign's groups, joins and leaves may not do together. */

type Order = Extract<FaultSpec, { type: "join" | "leave" }>;

function namingProblem({ type, group }: Order, groups: string[] | undefined): string | undefined {
  if (!groups)
    return group && `there is only one group. Take "group" out of the ${type}, or give the workload "groups".`;
  const choice = `Give it a "group" from g1 to ${groups.at(-1)}.`;
  if (group === undefined) return `the workload has groups, and a ${type} names none. ${choice}`;
  return groups.includes(group) ? undefined : `a ${type} names the unknown group ${quote(group)}. ${choice}`;
}

function foundingProblem(all: Order[], nodes: string[], group?: string): string | undefined {
  const orders = all.filter((order) => order.group === group);
  // The draws that leave the fewest members: joins early, leaves late, and each random join at another node.
  const worst = orders.map((order) => ({ ...order, at: order.type === "join" ? order.at.fromMs : order.at.toMs }));
  const drawn = orders.filter((order) => order.type === "join" && typeof order.node !== "string");
  if (firstMembersOf(nodes, worst, group).length > drawn.length) return undefined;
  return `every node ${drawn.length > 0 ? "may join" : "joins"}, so none is there to begin ${group ?? "the group"}. Leave one out.`;
}

function orderProblem(orders: Order[], { nodes, workload, variants }: Campaign): string | undefined {
  if (orders.length === 0) return undefined;
  const isPartitionable = Object.values(variants).every(({ manifest, params }) =>
    manifestUnder(manifest, params).reports?.includes("partitionable-views"),
  );
  if (hasClients(workload) && !isPartitionable)
    return "joins and leaves go only with a workload of broadcasts. Take them out, or change the workload.";
  const servers = (workload.type === "calls" && workload.servers) || nodeNames(nodes);
  const client = orders.find(({ node }) => typeof node === "string" && !servers.includes(node));
  if (client && workload.type === "calls")
    return `${client.node} is only a client, and cannot ${client.type}. Add it to the workload's "servers".`;
  const sets = workload.type === "broadcast" && workload.groups ? nodesByGroup(workload.groups) : undefined;
  return [
    ...orders.map((order) => namingProblem(order, sets && Object.keys(sets))),
    ...(sets
      ? Object.entries(sets).map(([group, set]) => foundingProblem(orders, set, group))
      : [foundingProblem(orders, servers)]),
  ].find(Boolean);
}

function senderProblems({ workload }: Campaign): Problem[] {
  if (workload.type !== "broadcast" || !workload.groups) return [];
  const { groups, rates, senders = Object.keys(rates ?? {}) } = workload;
  const idle = senders.find((sender) => groupsAt(sender, groups).length === 0);
  const message = `the sender ${idle} is in no group. Add it to one of the sets, or let it send nothing.`;
  return idle ? [{ path: ["workload", "groups"], message }] : [];
}

export function membershipProblems(campaign: Campaign): Problem[] {
  const ofScenarios = Object.entries(campaign.scenarios).flatMap(([scenario, entries]) => {
    const message = orderProblem(
      entries.filter(({ type }) => type === "join" || type === "leave") as Order[],
      campaign,
    );
    return message ? [{ path: ["scenarios", scenario], message }] : [];
  });
  return [...senderProblems(campaign), ...ofScenarios];
}
