import { liveNodesOf } from "../checks/partitionable/sides.js";
import { belongs } from "../checks/partitionable/standing.js";
import { type Group, lastStayOf, lists, staysAt } from "../checks/partitionable/view-graph.js";
import type { History, Incarnation, NodeRecord } from "../history/history.js";
import type { Window } from "../history/timings.js";
import { TimeHistogram } from "./histogram.js";

/** What it costs views to split and merge. Each figure is null unless the stack reports partitionable views. */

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

function mergeConvergence(history: History, groups: Group[]): number | null {
  const live = liveNodesOf(history);
  const took = latestOf(groups.map((group) => convergedAt(group, live))) - lastReunion(history);
  return took >= 0 && took < Infinity ? took : null;
}

/** A crash is stamped when it is noticed, and the fault that caused it as it strikes. */
function crashTimes(history: History): Map<Incarnation, number> {
  const { faults, header } = history;
  const strikes = faults.filter(({ phase, fault }) => phase === "start" && header?.faults?.[fault]?.type === "crash");
  const times = new Map<Incarnation, number>();
  for (const process of processesIn(history)) {
    const { node, crash, restartedAt = -Infinity } = process;
    if (!crash) continue;
    const own = strikes.filter((strike) => strike.node === node.name && strike.t >= restartedAt && strike.t <= crash.t);
    times.set(process, (crash.injected ? own.at(-1)?.t : undefined) ?? crash.t);
  }
  return times;
}

/** Null too if some correct node ends in a view with a crashed process, for the others alone would flatter the stack. */
function crashExclusion(groups: Group[], crashes: Map<Incarnation, number>, correct: NodeRecord[]): number | null {
  let longest = -Infinity;
  for (const { process, view, next, isLast } of groups.flatMap((group) => staysAt(group, correct))) {
    const endedAt = next?.event.t ?? (isLast && !process.crash ? Infinity : -Infinity);
    for (const member of view.members.values())
      if (member && crashes.has(member)) longest = Math.max(longest, endedAt - crashes.get(member)!);
  }
  return longest >= 0 && longest < Infinity ? longest : null;
}

/** The longest time in which one of the waits was under way, and none ended. */
function longestStandstill(waits: { from: number; to: number }[]): number {
  let [longest, oldest] = [0, Infinity];
  const byEnd = waits.toSorted((a, b) => a.to - b.to);
  for (let at = byEnd.length - 1; at >= 0; at--) {
    oldest = Math.min(oldest, byEnd[at]!.from);
    longest = Math.max(longest, byEnd[at]!.to - Math.max(oldest, byEnd[at - 1]?.to ?? -Infinity));
  }
  return longest;
}

/** How the groups without a crashed node fared from the first crash on. `last` has each message's last delivery. */
function bystanders(
  { messages }: History,
  groups: Group[],
  crashes: Map<Incarnation, number>,
  { fromMs, toMs }: Window,
  last: Float64Array,
): Record<string, number | null> {
  const crashedAt = [...crashes.values()].reduce((a, b) => Math.min(a, b), Infinity);
  const crashed = [...crashes.keys()].map(({ node }) => node.name);
  const isHit = ({ firstMembers, views }: Group): boolean =>
    crashed.some((name) => firstMembers.includes(name) || [...views.values()].some(({ members }) => members.has(name)));
  const waits = (crashes.size > 0 ? groups.filter((group) => !isHit(group)) : [])
    .flatMap(({ broadcasts }) => [...broadcasts.values()].flat())
    .map((message) => ({ from: messages.due[message]!, to: last[message]! }))
    .filter(({ from, to }) => from >= fromMs && from < toMs && to >= crashedAt);
  const isKnown = waits.length > 0 && waits.every(({ to }) => to < Infinity);
  const latencies = TimeHistogram.of(Float64Array.from(isKnown ? waits : [], ({ from, to }) => to - from));
  return {
    bystander_latency_p50_ms: latencies.percentile(50),
    bystander_latency_max_ms: latencies.percentile(100),
    bystander_gap_ms: isKnown ? longestStandstill(waits) : null,
  };
}

function viewsInstalled(groups: Group[]): number {
  const all = groups.flatMap(({ views }) => [...views.values()]);
  return all.filter(({ stays }) => stays.every(({ event }) => event.t >= 0)).length;
}

export function partitionMetrics(
  history: History,
  groups: Group[] | undefined,
  correct: NodeRecord[],
  window: Window,
  last: Float64Array,
): Record<string, number | null> {
  const crashes = crashTimes(history);
  return {
    merge_convergence_ms: groups ? mergeConvergence(history, groups) : null,
    crash_exclusion_ms: groups ? crashExclusion(groups, crashes, correct) : null,
    views_installed: groups ? viewsInstalled(groups) : null,
    ...bystanders(history, groups ?? [], crashes, window, last),
  };
}
