import type { InitLine } from "../adapters/node-protocol.js";
import { firstMembersOf } from "../faults/membership.js";
import { isDeclared } from "../history/progress-fields.js";
import { nodesByGroup } from "../workloads/groups.js";
import type { TrialPlan } from "./plan.js";

/** Who is in which group at the start, as the nodes and the history's header are told. */
export function firstGroupsOf({
  nodes,
  faults,
  manifest,
  workload,
}: TrialPlan): Pick<InitLine, "members" | "groups" | "servers"> {
  const servers = workload.type === "calls" ? workload.servers : undefined;
  const ofCalls = servers && { servers: nodes.filter((node) => servers.includes(node)) };
  if (!isDeclared("join", manifest.reports)) return { ...ofCalls };
  if (workload.type !== "broadcast" || !workload.groups)
    return { ...ofCalls, members: firstMembersOf(ofCalls?.servers ?? nodes, faults) };
  const sets = Object.entries(nodesByGroup(workload.groups));
  return { groups: Object.fromEntries(sets.map(([group, set]) => [group, firstMembersOf(set, faults, group)])) };
}
