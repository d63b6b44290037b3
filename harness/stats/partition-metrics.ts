import { type Group, staysAt } from "../checks/partitionable/view-graph.js";
import type { History, Incarnation, NodeRecord } from "../history/history.js";
import type { Window } from "../history/timings.js";
import { TimeHistogram } from "./histogram.js";
import { mergeConvergence } from "./merge-convergence.js";

/** What it costs views to split and merge. Each figure is null unless the stack reports partitionable views. */

/** A crash is stamped when it is noticed, and the fault that caused it as it strikes. */
function crashTimes(history: History): Map<Incarnation, number> {
  const { faults, header } = history;
  const strikes = faults.filter(({ phase, fault }) => phase === "start" && header?.faults?.[fault]?.type === "crash");
  const times = new Map<Incarnation, number>();
  for (const process of [...history.nodes.values()].flatMap(({ incarnations }) => incarnations)) {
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
    merge_convergence_ms: groups ? mergeConvergence(history, groups, crashes) : null,
    crash_exclusion_ms: groups ? crashExclusion(groups, crashes, correct) : null,
    views_installed: groups ? viewsInstalled(groups) : null,
    ...bystanders(history, groups ?? [], crashes, window, last),
  };
}
