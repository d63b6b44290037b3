import type { Incarnation, NodeRecord } from "../../../history/history.js";
import { count } from "../../../input/wording.js";
import { areInTouch } from "../../partitionable/sides.js";
import { belongs } from "../../partitionable/standing.js";
import { isPartitionable } from "../../partitionable/view-graph.js";
import { type Counterexample, nameOf, type Property, plainId, type View } from "../../property.js";
import { availability } from "../availability.js";
import { about, type CallRecord, callsBy, serverGroupsIn, serversAmong } from "./call-records.js";

/** What a stack owes its clients in the end. */

const hasViews = ({ reports }: View): boolean => isPartitionable(reports);

function isMember(view: View, node: NodeRecord): boolean {
  return !hasViews(view) || serverGroupsIn(view).some((group) => belongs(group, node));
}

/** The debtors that can reach a correct server. */
function servedIn(view: View): NodeRecord[] {
  const servers = serversAmong(view, view.sources ?? view.debtors).filter((node) => isMember(view, node));
  return view.debtors.filter((client) => servers.some((server) => !hasViews(view) || areInTouch(view, client, server)));
}

/**
 * Tells the final calls whose answer the end of the trial may have cut off: one that is still under way, and one that
 * followed on another of its client, which left it less than all of `settle`.
 */
function cutOffAmong(calls: CallRecord[], closedAt = Infinity): (call: CallRecord) => boolean {
  const firstEnds = new Map<Incarnation, number>();
  for (const { caller, operation } of calls) {
    const { invokedAt, completedAt = Infinity } = operation;
    if (invokedAt >= closedAt) firstEnds.set(caller, Math.min(completedAt, firstEnds.get(caller) ?? Infinity));
  }
  return ({ caller, answer, operation: { invokedAt, completedAt } }) =>
    !answer && invokedAt >= closedAt && (completedAt === undefined || invokedAt > firstEnds.get(caller)!);
}

/**
 * The first of the clients' calls that is left undone. Not owed are those that a crash swallowed, those that the harness
 * never sent, and those that the end of the trial cut off.
 */
function findUndone(
  view: View,
  clients: NodeRecord[],
  flawOf: (call: CallRecord) => string | undefined,
): Counterexample | undefined {
  const calls = callsBy(view, clients).filter(
    ({ caller, operation: { outcome, timedOut } }) =>
      caller === caller.node.latest && !(outcome === "failed" && timedOut),
  );
  const isCutOff = cutOffAmong(calls, view.closedAt);
  const [first, ...others] = calls.filter((call) => !isCutOff(call) && flawOf(call));
  if (!first) return undefined;
  const { caller, operation } = first;
  const more = others.length > 0 ? ` So it went with ${count(others.length, "more call")}.` : "";
  return about(operation.id, [caller], `${nameOf(caller)} issued ${plainId(operation.id)}, ${flawOf(first)}.${more}`);
}

const UNANSWERED = "and never got an answer";

export const termination: Property = {
  kind: "liveness",
  needs: ["executions"],
  holdsWhen: "The stack answers each call of a correct client, with a value or a failure",
  check: (view) => findUndone(view, view.debtors, ({ answer }) => (answer ? undefined : UNANSWERED)),
};

export const returnsValue: Property = {
  kind: "liveness",
  needs: ["executions"],
  holdsWhen: "Each call of a correct client returns a value",
  check: (view) =>
    findUndone(view, servedIn(view), ({ answer, isInternal, isVoid }) => {
      if (!answer) return UNANSWERED;
      const mayBeOutside = isInternal && isVoid && hasViews(view);
      if (answer.outcome === "ok" || mayBeOutside) return undefined;
      return `which ended as ${answer.outcome}: ${answer.reason ?? "no reason"}`;
    }),
};

export const selfCompletion: Property = {
  kind: "liveness",
  needs: ["executions"],
  holdsWhen: "A correct server executes its own internal calls",
  check(view) {
    const leftAt = new Map(
      view.debtors.map(({ latest }) => [latest, latest.marks.findLast(({ event }) => event.type === "leave")?.event.t]),
    );
    const members = serversAmong(view, view.debtors).filter((node) => isMember(view, node));
    return findUndone(view, members, ({ operation, caller, isInternal, isVoid, executions }) => {
      const isDue = isInternal && !isVoid && operation.invokedAt > (leftAt.get(caller) ?? -Infinity);
      return isDue && !executions.some(({ process }) => process === caller) ? "and never executed it" : undefined;
    });
  },
};

export const callAvailability: Property = {
  kind: "liveness",
  holdsWhen: "After the load and the faults, each correct client that can reach a correct server gets a value",
  check(view) {
    const served = servedIn(view);
    const outsiders = served.filter((node) => !isMember(view, node));
    const calls = callsBy(view, served).filter((call) => !(call.isInternal && outsiders.includes(call.caller.node)));
    const callers = new Set(calls.map(({ caller }) => caller.node));
    return availability.check({ ...view, operations: calls.map(({ operation }) => operation), debtors: [...callers] });
  },
};
