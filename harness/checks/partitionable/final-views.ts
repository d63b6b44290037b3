import type { NodeRecord } from "../../history/history.js";
import { type Counterexample, counterexample, nameOf, type Property, type View } from "../property.js";
import { accountsBySide, type Side } from "./sides.js";
import { belongs, lastOrderTo } from "./standing.js";
import { findInGroups, type Group, lastStayOf, lists, ofGroup, titleOf, titleWithMembers } from "./view-graph.js";

/** Where the views must have got to in the end, on each side for itself. */

/** What a debtor has failed to do, and the node that this is about. */
type Debt = [debt: string, about?: NodeRecord] | undefined;

function ofEachDebtor(
  holdsWhen: string,
  debtOf: (node: NodeRecord, group: Group, side: Side, view: View) => Debt,
): Property {
  const check = (view: View): Counterexample | undefined => {
    const sides = accountsBySide(view);
    return findInGroups(view, (group) => {
      for (const side of sides) {
        for (const node of side.debtors) {
          const [debt, about = node] = debtOf(node, group, side, view) ?? [];
          if (debt) return counterexample(view, `${nameOf(node.latest)} ${debt}.`, [node.latest, about.latest], []);
        }
      }
      return undefined;
    });
  };
  return { kind: "liveness", holdsWhen, check };
}

export const viewAccuracy = ofEachDebtor(
  "In the end a correct member's view lists every correct member that it can reach",
  (node, group, { sources }) => {
    if (!belongs(group, node)) return undefined;
    const last = lastStayOf(group, node)?.view;
    if (!last) return [`is correct, and ends in no view${ofGroup(group)}`];
    const missing = sources.find((other) => !lists(last, other.latest) && belongs(group, other));
    return (
      missing && [`ends in ${titleWithMembers(last)}, without ${nameOf(missing.latest)}, which it can reach`, missing]
    );
  },
);

export const viewCompleteness = ofEachDebtor(
  "In the end a correct member's view lists no process that has crashed or is out of reach",
  (node, group, side, { nodes }) => {
    const last = lastStayOf(group, node)?.view;
    if (!last) return undefined;
    const gone = nodes.find(
      (other) => last.members.has(other.name) && !(lists(last, other.latest) && side.nodes.includes(other)),
    );
    if (!gone) return undefined;
    const process = last.members.get(gone.name) ?? gone.latest;
    const why = process.crash ? "has crashed" : "it cannot reach";
    return [`ends in ${titleOf(last)}, with ${nameOf(process)}, which ${why}`, gone];
  },
);

export const viewSharing = ofEachDebtor(
  "In the end the correct nodes that a correct member's view lists, and that it can reach, are in that same view",
  (node, group, { sources }) => {
    const last = lastStayOf(group, node)?.view;
    if (!last) return undefined;
    const apart = sources.find((other) => lists(last, other.latest) && lastStayOf(group, other)?.view !== last);
    if (!apart) return undefined;
    const theirs = lastStayOf(group, apart)?.view;
    const where = theirs ? titleOf(theirs) : "none";
    return [`ends in ${titleOf(last)}, which lists ${nameOf(apart.latest)}, but that ends in ${where}`, apart];
  },
);

export const changeExecution = ofEachDebtor(
  "A correct node that is told to join gets a view, and one that is told to leave gets out of all views on its side",
  (node, group, { sources }) => {
    const [order, last] = [lastOrderTo(group, node.latest), lastStayOf(group, node)?.view];
    if (order === "join" && !last) return [`was told to join, and ends in no view${ofGroup(group)}`];
    if (!last) return undefined;
    if (order === "leave") return [`was told to leave, and ends in ${titleOf(last)}`];
    const leaver = sources.find((other) => lists(last, other.latest) && lastOrderTo(group, other.latest) === "leave");
    return leaver && [`ends in ${titleOf(last)}, with ${nameOf(leaver.latest)}, which was told to leave`, leaver];
  },
);
