import type { Incarnation } from "../../history/history.js";
import { listsBy } from "../lists-by-key.js";
import { type Counterexample, mayOutrunOthers, nameOf, nodesOf, plainId, type View } from "../property.js";
import { accountsBySide, type Side } from "./sides.js";
import {
  commonMembers,
  findInGroups,
  type Group,
  type InstalledView,
  lastStayOf,
  lists,
  passagesAt,
  type Stay,
  staysAt,
  titleOf,
} from "./view-graph.js";

/** View synchrony, of anything that processes do in views: deliveries, or executions of calls. */

export interface Deeds<Item> {
  /** In the past tense, such as `delivered`. */
  verb: string;
  of(stay: Stay): Item[];
  idOf(item: Item): string;
}

function shown<Item>(
  deeds: Deeds<Item>,
  item: Item,
  where: Incarnation[],
  sentenceAbout: (deed: string) => string,
): Counterexample {
  const id = deeds.idOf(item);
  const message = sentenceAbout(`${deeds.verb} ${plainId(id)}`);
  return { message, nodes: nodesOf(where), ids: [id] };
}

/** The first of `wanted` that `had` lacks. */
function lacking<Item>(wanted: Iterable<Item>, had: Item[]): Item | undefined {
  const has = new Set(had);
  for (const item of wanted) if (!has.has(item)) return item;
  return undefined;
}

/** All that the process did in the view: nothing, if it never installed it. */
function doneIn<Item>(deeds: Deeds<Item>, view: InstalledView, process: Incarnation): Item[] {
  return view.stays.filter((stay) => stay.process === process).flatMap((stay) => deeds.of(stay));
}

/** Two processes that both go from one view to the same next one have done the same in the first. */
export function weakDisagreement<Item>(view: View, deeds: Deeds<Item>): Counterexample | undefined {
  const difference = (one: Stay, other: Stay): Counterexample | undefined => {
    const item = lacking(deeds.of(one), deeds.of(other));
    if (item === undefined) return undefined;
    const both = `${nameOf(one.process)} and ${nameOf(other.process)} both went`;
    const passage = `from ${titleOf(one.view)} to ${titleOf(one.next!.view)}`;
    const sentence = (deed: string): string => `${both} ${passage}, but only the first had ${deed} by then.`;
    return shown(deeds, item, [one.process, other.process], sentence);
  };
  return findInGroups(view, (group) => {
    const passing = staysAt(group, view.witnesses).filter(({ next }) => next);
    for (const stays of listsBy(passing, (stay) => stay.view).values()) {
      for (const [model, ...others] of listsBy(stays, ({ next }) => next!.view).values()) {
        const found = others.map((other) => difference(model!, other) ?? difference(other, model!)).find(Boolean);
        if (found) return found;
      }
    }
    return undefined;
  });
}

/** A process that was stopped in the view, or before it, may have taken its last lines with it. So may the trial's end. */
function mayHaveLostLines(view: View, process: Incarnation, { view: installed, next }: Required<Stay>): boolean {
  const wasStopped = process.crash !== undefined || !view.correct.includes(process.node);
  const endsThere = installed.stays.every((stay) => stay.process !== process || stay.isLast);
  return endsThere && (wasStopped || mayOutrunOthers(view, next.event));
}

/** When a process goes from one view to the next, all that both list have done the same in the first, wherever they go. */
export function strongDisagreement<Item>(view: View, deeds: Deeds<Item>): Counterexample | undefined {
  const difference = (passage: Required<Stay>, member: Incarnation): Counterexample | undefined => {
    const { process, view: from, next } = passage;
    const [ours, theirs] = [deeds.of(passage), doneIn(deeds, from, member)];
    const extra = lacking(theirs, ours);
    const item = extra ?? (mayHaveLostLines(view, member, passage) ? undefined : lacking(ours, theirs));
    if (item === undefined) return undefined;
    const sentence = (deed: string): string =>
      `${nameOf(process)} went from ${titleOf(from)} to ${titleOf(next.view)}, which both list ${nameOf(member)}, ` +
      `but of the two only ${nameOf(extra === undefined ? process : member)} ${deed} in the first.`;
    return shown(deeds, item, [process, member], sentence);
  };
  const found = findInGroups(view, (group) => {
    for (const passage of passagesAt(group, view.witnesses)) {
      const members = commonMembers(passage.view, passage.next.view).filter(({ node }) =>
        view.witnesses.includes(node),
      );
      const first = members.map((member) => difference(passage, member)).find(Boolean);
      if (first) return first;
    }
    return undefined;
  });
  // One process stood for all that made its passage, so those must agree with it.
  return found ?? weakDisagreement(view, deeds);
}

export function doneInTwoViews<Item>(view: View, deeds: Deeds<Item>): Counterexample | undefined {
  return findInGroups(view, (group) => {
    const first = new Map<Item, Stay>();
    for (const stay of staysAt(group, view.witnesses)) {
      for (const item of deeds.of(stay)) {
        const model = first.get(item);
        if (!model) first.set(item, stay);
        if (!model || model.view === stay.view) continue;
        const sentence = (deed: string): string =>
          `${nameOf(model.process)} ${deed} in ${titleOf(model.view)}, but ${nameOf(stay.process)} in ${titleOf(stay.view)}.`;
        return shown(deeds, item, [model.process, stay.process], sentence);
      }
    }
    return undefined;
  });
}

function laggardOn<Item>({ debtors, sources }: Side, group: Group, deeds: Deeds<Item>): Counterexample | undefined {
  const lastStays = sources.flatMap((node) => lastStayOf(group, node) ?? []);
  for (const [last, stays] of listsBy(lastStays, ({ view }) => view)) {
    const doers = new Map<Item, Incarnation>();
    for (const stay of stays) for (const item of deeds.of(stay)) doers.set(item, stay.process);
    for (const { latest } of debtors.filter((node) => lists(last, node.latest))) {
      const item = lacking(doers.keys(), doneIn(deeds, last, latest));
      if (item === undefined) continue;
      const doer = doers.get(item)!;
      const sentence = (deed: string): string =>
        `${nameOf(doer)} ${deed} in ${titleOf(last)} and ends there, but its member ${nameOf(latest)} never did in it.`;
      return shown(deeds, item, [doer, latest], sentence);
    }
  }
  return undefined;
}

/** What a correct node does in the view that it ends in, every correct member on its side does in that view. */
export function undoneInLastView<Item>(view: View, deeds: Deeds<Item>): Counterexample | undefined {
  const sides = accountsBySide(view);
  return findInGroups(view, (group) => sides.map((side) => laggardOn(side, group, deeds)).find(Boolean));
}
