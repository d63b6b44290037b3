import { isLeft } from "../checks/faulty-nodes.js";
import { belongs, marksOf } from "../checks/partitionable/standing.js";
import { type Group, hasNewcomer, lastStayOf, lists, type Stay, staysAt } from "../checks/partitionable/view-graph.js";
import type { History, Incarnation, NodeRecord } from "../history/history.js";

/** The end of any other fault may bring nodes back in touch. After a crash it is the restart that does. */
const NEVER_PARTING = ["crash", "join", "leave", "memory-flip", "clock", "misbehave"];

const latestOf = (times: number[]): number => times.reduce((a, b) => Math.max(a, b), -Infinity);
const processesIn = ({ nodes }: History): Incarnation[] => [...nodes.values()].flatMap((node) => node.incarnations);

function lastReunion(history: History): number {
  const { faults, header } = history;
  const effective = new Set(faults.filter(({ phase }) => phase === "effect").map(({ fault }) => fault));
  const cutting = new Set(faults.filter(({ cuts }) => cuts).map(({ fault }) => fault));
  const mayHaveParted = (fault: number): boolean =>
    cutting.has(fault) || (effective.has(fault) && !NEVER_PARTING.includes(header?.faults?.[fault]?.type ?? "crash"));
  const heals = faults.filter(({ phase, fault }) => phase === "end" && mayHaveParted(fault)).map(({ t }) => t);
  return latestOf([...heals, ...processesIn(history).flatMap(({ restartedAt }) => restartedAt ?? [])]);
}

/** When the last live member installed the view that they all end in, and that lists just them. Infinity if none does. */
function convergedAt(group: Group, live: NodeRecord[]): number {
  const members = live.filter((node) => belongs(group, node));
  const stays = members.map((node) => lastStayOf(group, node));
  const common = stays[0]?.view;
  const isFinal = common?.members.size === members.length && members.every(({ latest }) => lists(common, latest));
  return latestOf(stays.map((stay) => (isFinal && stay?.view === common ? stay.event.t : Infinity)));
}

/** The group as it stood just before a moment. */
function asBefore(group: Group, moment: number): Group {
  const isPast = ({ marks }: Incarnation, at: number): boolean => (marks[at]?.event.t ?? Infinity) < moment;
  const begun = (stays: Stay[]): Stay[] =>
    stays
      .filter(({ process, from }) => isPast(process, from))
      .map((stay) => ({ ...stay, isLast: !isPast(stay.process, stay.until) }));
  return {
    ...group,
    marks: new Map([...group.marks].map(([process, places]) => [process, places.filter((at) => isPast(process, at))])),
    stays: new Map([...group.stays].map(([process, stays]) => [process, begun(stays)])),
  };
}

/** When one of the nodes got together with another process. */
function mergeTimes(group: Group, nodes: NodeRecord[]): number[] {
  return staysAt(group, nodes).flatMap(({ view, event }, at, stays) => {
    const previous = stays[at - 1];
    return (previous?.next ? hasNewcomer(previous.view, view) : view.members.size > 1) ? event.t : [];
  });
}

function orderTimes(group: Group): number[] {
  const marks = [...group.marks.keys()].flatMap((process) => marksOf(group, process));
  return marks.flatMap(({ event }) => (event.type === "install" ? [] : event.t));
}

/** A crash, join or leave prolongs a merge that is under way, but not one that is over. */
export function mergeConvergence(history: History, groups: Group[], crashes: Map<Incarnation, number>): number | null {
  const reunion = lastReunion(history);
  if (reunion === -Infinity) return null;
  const running = [...history.nodes.values()].filter((node) => !isLeft(history, node, "paused"));
  const merges = groups.flatMap((group) => mergeTimes(group, running)).filter((t) => t >= reunion);
  const upsets = [...crashes.values(), ...groups.flatMap(orderTimes)].filter((t) => t > reunion).sort((a, b) => a - b);
  for (const moment of [...upsets, Infinity]) {
    const live = running.filter(({ latest }) => (crashes.get(latest) ?? Infinity) >= moment);
    const at = latestOf(groups.map((group) => convergedAt(asBefore(group, moment), live)));
    if (at < Infinity) return merges.some((t) => t <= at) ? at - reunion : null;
  }
  return null;
}
