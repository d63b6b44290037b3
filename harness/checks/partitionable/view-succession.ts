import type { Incarnation } from "../../history/history.js";
import { listsBy } from "../lists-by-key.js";
import { type Counterexample, counterexample, mayOutrunOthers, nameOf, type Property, type View } from "../property.js";
import {
  commonMembers,
  findInGroups,
  type InstalledView,
  passagesAt,
  type Stay,
  titleOf,
  titleWithMembers,
} from "./view-graph.js";

/** How views may follow one another. */

type Passage = Required<Stay>;

function ofPassages(
  holdsWhen: string,
  find: (view: View, passages: Passage[]) => Counterexample | undefined,
): Property {
  const check = (view: View): Counterexample | undefined =>
    findInGroups(view, (group) => find(view, passagesAt(group, view.witnesses)));
  return { kind: "safety", holdsWhen, check };
}

const processesOf = (passages: Passage[]): Incarnation[] => passages.map(({ process }) => process);

/** Takes away views that have no predecessor left. Each view that remains has one, so walking back must close a cycle. */
function findCycle(passages: Passage[]): Passage[] | undefined {
  const [leaving, entering] = [listsBy(passages, ({ view }) => view), listsBy(passages, ({ next }) => next.view)];
  const waiting = new Map([...entering].map(([view, { length }]) => [view, length]));
  const free = [...leaving.keys()].filter((view) => !waiting.has(view));
  for (const view of free) {
    for (const { next } of leaving.get(view) ?? []) {
      waiting.set(next.view, waiting.get(next.view)! - 1);
      if (waiting.get(next.view) !== 0) continue;
      waiting.delete(next.view);
      free.push(next.view);
    }
  }
  let [view] = waiting.keys();
  if (!view) return undefined;
  const walked = new Map<InstalledView, Passage>();
  while (!walked.has(view)) {
    const passage: Passage = entering.get(view)!.find((each) => waiting.has(each.view))!;
    walked.set(view, passage);
    view = passage.view;
  }
  return [...walked.values()].slice([...walked.keys()].indexOf(view)).reverse();
}

const STEPS_TOLD = 4;

export const viewOrder = ofPassages("No view follows itself, directly or through others", (view, passages) => {
  const cycle = findCycle(passages);
  if (!cycle) return undefined;
  const told = cycle.slice(0, STEPS_TOLD);
  const steps = told.map((p) => `${nameOf(p.process)} went from ${titleOf(p.view)} to ${titleOf(p.next.view)}`);
  const rest = cycle.length > told.length ? ", and so on" : "";
  return counterexample(view, `The views form a cycle: ${steps.join(", ")}${rest}.`, processesOf(told), []);
});

/** The first flaw in any two passages of one list. No list is longer than the group has processes. */
function findInPairs(
  view: View,
  lists: Map<InstalledView, Passage[]>,
  flawOf: (one: Passage, other: Passage) => string | undefined,
): Counterexample | undefined {
  for (const passages of lists.values()) {
    for (const [at, one] of passages.entries()) {
      for (const other of passages.slice(at + 1)) {
        const flaw = flawOf(one, other);
        if (flaw) return counterexample(view, flaw, processesOf([one, other]), []);
      }
    }
  }
  return undefined;
}

function overlappingPredecessors(one: Passage, other: Passage): string | undefined {
  const [common] = commonMembers(one.view, other.view);
  return (
    common &&
    `${nameOf(one.process)} came to ${titleOf(one.next.view)} from ${titleWithMembers(one.view)}, ` +
      `and ${nameOf(other.process)} from ${titleWithMembers(other.view)}, which both list ${nameOf(common)}.`
  );
}

export const mergingRule = ofPassages("Two views that merge into one have no member in common", (view, passages) =>
  findInPairs(
    view,
    listsBy(passages, ({ next }) => next.view),
    overlappingPredecessors,
  ),
);

function mayStrictlyContain(outer: InstalledView, inner: InstalledView): boolean {
  const isInOuter = ([name, process]: [string, Incarnation | undefined]): boolean =>
    outer.members.has(name) && (!process || (outer.members.get(name) ?? process) === process);
  return inner.members.size < outer.members.size && [...inner.members].every(isInOuter);
}

function overlappingSuccessors(one: Passage, other: Passage): string | undefined {
  const [ours, theirs] = [one.next.view, other.next.view];
  const [common] = commonMembers(ours, theirs);
  if (!common || mayStrictlyContain(ours, theirs) || mayStrictlyContain(theirs, ours)) return undefined;
  return (
    `From ${titleOf(one.view)}, ${nameOf(one.process)} went to ${titleWithMembers(ours)}, ` +
    `and ${nameOf(other.process)} to ${titleWithMembers(theirs)}. ` +
    `Both list ${nameOf(common)}, and neither strictly contains the other.`
  );
}

export const partitioningRule = ofPassages(
  "Two views that split from one are disjoint, or one strictly contains the other",
  (view, passages) =>
    findInPairs(
      view,
      listsBy(passages, (passage) => passage.view),
      overlappingSuccessors,
    ),
);

export const viewCoherency = ofPassages(
  "A process that is listed in a view and in its direct successor has installed the first",
  (view, passages) => {
    for (const { process, view: from, next } of passages) {
      if (mayOutrunOthers(view, next.event)) continue;
      const installers = new Set(from.stays.map((stay) => stay.process));
      const absent = commonMembers(from, next.view).find(
        (member) => !installers.has(member) && view.witnesses.includes(member.node),
      );
      if (!absent) continue;
      const sentence =
        `${nameOf(process)} went from ${titleOf(from)} to ${titleOf(next.view)}, ` +
        `which both list ${nameOf(absent)}, but that never installed the first.`;
      return counterexample(view, sentence, [process, absent], []);
    }
    return undefined;
  },
);
