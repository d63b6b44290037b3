import type { InitLine } from "../adapters/node-protocol.js";
import { firstMembersOf } from "../faults/membership.js";
import { isDeclared } from "../history/progress-fields.js";
import { nodesByGroup } from "../workloads/groups.js";
import type { TrialPlan } from "./plan.js";

/** Who is in which group at the start, as the nodes and the history's header are told. Nothing for a fixed group. */
export function firstGroupsOf({ nodes, faults, manifest, workload }: TrialPlan): Pick<InitLine, "members" | "groups"> {
  if (!isDeclared("join", manifest.reports)) return {};
  if (workload.type !== "broadcast" || !workload.groups) return { members: firstMembersOf(nodes, faults) };
  const sets = Object.entries(nodesByGroup(workload.groups));
  return { groups: Object.fromEntries(sets.map(([group, set]) => [group, firstMembersOf(set, faults, group)])) };
}
