import type { NodeRecord } from "../../../history/history.js";
import type { Deeds } from "../../partitionable/agreement-on-deeds.js";
import { commonMembers, type Stay, titleOf } from "../../partitionable/view-graph.js";
import { type Counterexample, nameOf, type Property, plainId, type View } from "../../property.js";
import { about, callsBy, callsIn, executionsOf, replySetOf, serverGroupsIn } from "./call-records.js";

/** Calls on a group whose views split and merge. */

const needs: Property["needs"] = ["executions", "partitionable-views"];

/** A check of what is done in views, applied to executions. */
export function inViews(
  kind: Property["kind"],
  find: (view: View, deeds: Deeds<string>) => Counterexample | undefined,
  of: "all calls" | "internal calls",
  holdsWhen: string,
): Property {
  const deedsIn = (view: View): Deeds<string> => ({
    verb: "executed",
    of: ({ process, from, until }) =>
      executionsOf(process, from + 1, until)
        .map(({ id }) => id)
        .filter((id) => of === "all calls" || callsIn(view).get(id)?.isInternal),
    idOf: (id) => id,
  });
  return { kind, needs, holdsWhen, check: (view) => find({ ...view, groups: serverGroupsIn(view) }, deedsIn(view)) };
}

/** The first reply set that lacks one of the servers that it owes, given the caller's view as it returned. */
function findShortSet(
  view: View,
  callers: NodeRecord[],
  owedIn: (stay: Stay) => string[],
  why: (stay: Stay) => string,
): Counterexample | undefined {
  const group = serverGroupsIn(view)[0];
  for (const { operation, caller, isInternal, answer } of callsBy(view, callers)) {
    if (!isInternal || answer?.outcome !== "ok") continue;
    const { result, marksBefore } = answer;
    const stay = group?.stays.get(caller)?.find(({ from, until }) => from < marksBefore && marksBefore <= until);
    const replies = replySetOf(result);
    const missing = stay && owedIn(stay).find((server) => !replies?.has(server));
    if (!stay || !missing) continue;
    const returned = `${nameOf(caller)} returned from ${plainId(operation.id)} in ${titleOf(stay.view)}`;
    return about(operation.id, [caller], `${returned} with no reply from ${missing}, ${why(stay)}.`);
  }
  return undefined;
}

function survivorsOf({ view, next }: Stay): string[] {
  return next ? commonMembers(view, next.view).map(({ node }) => node.name) : [];
}

export const replyCoverage: Property = {
  kind: "safety",
  needs,
  holdsWhen: "A set of replies has one from each server that goes on from the caller's view to its next",
  check: (view) =>
    findShortSet(view, view.correct, survivorsOf, ({ next }) => `which is also in ${titleOf(next!.view)}`),
};

export const replyCompleteness: Property = {
  kind: "liveness",
  needs,
  holdsWhen: "A set of replies has one from each server in the caller's view, or the caller installs another",
  check: (view) =>
    findShortSet(
      view,
      view.debtors,
      (stay) => (stay.isLast && !stay.process.crash ? [...stay.view.members.keys()] : []),
      () => "and never left that view",
    ),
};
