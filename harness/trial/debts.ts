import { isLeft } from "../checks/faulty-nodes.js";
import { isRecovering } from "../checks/groups/commit-logs.js";
import type { View } from "../checks/property.js";
import { findViolations } from "../checks/property-table.js";
import { rolesOf } from "../checks/roles.js";
import { type CheckSetup, claimsIn, groupViewsOf, rulebookOf, viewOf } from "../checks/rulebook.js";
import type { History } from "../history/history.js";

/**
 * Whether a live node lacks one of its own broadcasts, anything that any node has delivered, a claimed change of view,
 * its recovery, or what one of the manifest's `checks` asks for. That is the most that any claim can demand, so a trial
 * that ends without debts cannot fail for ending early. Where views split, only a node's own view and side count.
 */
export function anyLiveNodeOwes(history: History, checks: CheckSetup = {}): boolean {
  const reports = history.header?.reports;
  const live = [...history.nodes.values()].filter((node) => !node.latest.crash && !isLeft(history, node, "faulty"));
  if (reports?.includes("commits") && live.some(isRecovering)) return true;
  const rulebook = rulebookOf(undefined, checks, reports);
  const roles = rolesOf(history);
  const judged = viewOf(history, roles, rulebook);
  const debtors = judged.sides?.flat().filter((node) => live.includes(node)) ?? live;
  const ofLive = { ...judged, views: groupViewsOf(history, live), correct: live, debtors };
  const claimed = claimsIn(history, rulebook, "liveness");
  const isCustom = (name: string): boolean => checks.custom?.some((custom) => custom.name === name) ?? false;
  const always = ["validity", judged.groups ? "delivery-liveness" : "uniform-agreement"];
  const bundled = new Set([...always, ...claimed.filter((name) => !isCustom(name))]);
  // A manifest's own check may take the correct nodes to be those that the verdict will give it.
  const ofVerdict = { ...judged, debtors: roles.connectivity.core };
  const isBroken = (view: View, name: string): boolean => findViolations(view, [name]).length > 0;
  return (
    [...bundled].some((name) => isBroken(ofLive, name)) ||
    claimed.filter(isCustom).some((name) => isBroken(ofVerdict, name))
  );
}
