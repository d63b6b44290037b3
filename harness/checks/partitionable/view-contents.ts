import type { InstallEvent } from "../../history/events.js";
import type { Incarnation } from "../../history/history.js";
import { quote } from "../../input/wording.js";
import { type Counterexample, counterexample, nameOf, type Property, type View } from "../property.js";
import { beginsInside, marksOf, wasTold } from "./standing.js";
import { findInGroups, type Group, ofGroup, type Stay, staysAt, titleOf, witnessedStays } from "./view-graph.js";

/** What each view must say, whatever came before it. */

/** The first stay that is unlike the first one of its view, after that one. */
function firstUnlike(stays: Stay[], keyOf: (stay: Stay) => unknown): Stay[] | undefined {
  const first = new Map<Stay["view"], Stay>();
  for (const other of stays) {
    const one = first.get(other.view) ?? other;
    if (keyOf(one) !== keyOf(other)) return [one, other];
    first.set(other.view, one);
  }
  return undefined;
}

function disagreement(
  view: View,
  stays: Stay[],
  tell: (stay: Stay) => string,
  keyOf: (stay: Stay) => unknown = tell,
): Counterexample | undefined {
  const pair = firstUnlike(stays, keyOf);
  if (!pair) return undefined;
  const [one, other] = pair.map((stay) => `${nameOf(stay.process)} installed ${titleOf(stay.view)} ${tell(stay)}`);
  const where = pair.map(({ process }) => process);
  return counterexample(view, `${one}, but ${other}.`, where, []);
}

function membersIn({ members, incarnations }: InstallEvent): string {
  const named = members.map((name, at) =>
    (incarnations?.[at] ?? 1) === 1 ? name : `${name} (incarnation ${incarnations![at]})`,
  );
  return named.sort().join(", ");
}

export const viewAgreement: Property = {
  kind: "safety",
  holdsWhen: "Views with one id have the same members everywhere",
  check: (view) => disagreement(view, witnessedStays(view), ({ event }) => `with ${membersIn(event)}`),
};

export const stateAgreement: Property = {
  kind: "safety",
  holdsWhen: "All nodes that install a view report the same state with it",
  check(view) {
    const stays = witnessedStays(view);
    const stated = stays.filter(({ event }) => event.state !== undefined);
    const tell = ({ event }: Stay): string => `in the state ${quote(event.state!, 200)}`;
    const found = disagreement(view, stated, tell, ({ event }) => event.state);
    const silent = stays.find(({ event }) => event.state === undefined);
    return (
      found ?? (silent && { undecided: `${nameOf(silent.process)} gave no "state" with ${titleOf(silent.view)}.` })
    );
  },
};

/** The first install that omits the process while it is meant to be a member. Each order to leave allows one departure. */
function firstOmission(group: Group, process: Incarnation): InstallEvent | undefined {
  let [isInside, departuresAllowed] = [beginsInside(group, process), group.isStacksOwn ? Infinity : 0];
  for (const { event } of marksOf(group, process)) {
    if (event.type === "leave") departuresAllowed++;
    if (event.type !== "install") continue;
    const at = event.members.indexOf(process.node.name);
    if (at >= 0 && (event.incarnations?.[at] ?? process.number) !== process.number) return event;
    if (at < 0 && isInside && departuresAllowed-- === 0) return event;
    isInside = at >= 0;
  }
  return undefined;
}

export const selfInclusion: Property = {
  kind: "safety",
  holdsWhen: "A process is in every view that it installs, unless it was told to leave",
  check: (view) =>
    findInGroups(view, (group) => {
      for (const process of view.witnesses.flatMap(({ incarnations }) => incarnations)) {
        const event = firstOmission(group, process);
        if (!event) continue;
        const installed = `${titleOf({ id: event.view, group })} with ${membersIn(event) || "nobody"}`;
        return counterexample(view, `${nameOf(process)} installed ${installed}, and is not in it.`, [process], []);
      }
      return undefined;
    }),
};

export const groupConsistency: Property = {
  kind: "safety",
  holdsWhen: "A view lists only first members and nodes that were told to join",
  check(view) {
    const nodes = new Map(view.nodes.map((node) => [node.name, node]));
    return findInGroups(view, (group) => {
      const joiners = view.nodes.filter(({ incarnations }) => wasTold(group, incarnations, "join"));
      const admitted = new Set([...group.firstMembers, ...joiners.map(({ name }) => name)]);
      for (const { process, event, view: installed } of staysAt(group, view.witnesses)) {
        for (const [at, name] of event.members.entries()) {
          const number = event.incarnations?.[at] ?? 1;
          const flaw =
            (!admitted.has(name) &&
              !group.isStacksOwn &&
              `${name}, which is no first member${ofGroup(group)} and was never told to join`) ||
            (!nodes.get(name)!.incarnations[number - 1] && `incarnation ${number} of ${name}, which never ran`);
          if (!flaw) continue;
          return counterexample(
            view,
            `${nameOf(process)} installed ${titleOf(installed)} with ${flaw}.`,
            [process],
            [],
          );
        }
      }
      return undefined;
    });
  },
};
