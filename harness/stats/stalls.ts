import { lifeOf } from "../checks/groups/lives.js";
import { recast } from "../checks/groups/recast.js";
import { listsBy } from "../checks/lists-by-key.js";
import { marksOf, owedBroadcasts } from "../checks/partitionable/standing.js";
import { isPartitionable } from "../checks/partitionable/view-graph.js";
import type { View } from "../checks/property.js";
import { rolesOf } from "../checks/roles.js";
import { viewOf } from "../checks/rulebook.js";
import type { History, NodeRecord } from "../history/history.js";
import type { Window } from "../history/timings.js";

/** How long deliveries stood still. `first` has each message's first delivery anywhere. */

/** These record their start as they strike, and their evidence only later. */
const STRUCK_AT_START = ["crash", "partition", "join", "leave"];

/**
 * The correct nodes, each with the broadcasts that it owes. One that was excluded or restarted may have lost others.
 * A node with several groups stands once for each, as one may stall while another goes on.
 */
export function correctSenders(history: History, view: View = viewOf(history, rolesOf(history), {})): NodeRecord[] {
  if (!view.groups || history.operations.length > 0) return recast(view).correct;
  return view.groups.flatMap((group) =>
    view.correct.map((node) => {
      const broadcast = owedBroadcasts(history.messages, group, node);
      const inGroup = { ...node.latest, marks: marksOf(group, node.latest) };
      return lifeOf(inGroup, node.name, { broadcast, delivered: [], deliveredCrc: [] });
    }),
  );
}

/** A stall that never ends lasts to the end of the trial. */
export function longestGap(
  history: History,
  window: Window,
  first: Float64Array,
  correct: NodeRecord[],
): number | null {
  const { due } = history.messages;
  const isMeasured = (message: number): boolean => due[message]! >= window.fromMs && due[message]! < window.toMs;
  const times = first.filter((time, message) => time < Infinity && isMeasured(message)).sort();
  const isStuck = hasStuckMessage(history, window, first, correct);
  if (times.length === 0 && !isStuck) return null;
  let previous = window.fromMs;
  let longest = 0;
  for (const time of times) [longest, previous] = [Math.max(longest, time - previous), time];
  return isStuck ? Math.max(longest, (history.endedAt ?? previous) - previous) : longest;
}

/** When each fault that has evidence first struck. */
export function strikeTimes({ faults, header }: History): Map<number, number> {
  const firstOf = (wanted: string): Map<number, number> =>
    new Map(
      faults
        .filter(({ phase }) => phase === wanted)
        .sort((a, b) => b.t - a.t)
        .map(({ fault, t }) => [fault, t]),
    );
  const [starts, effects] = [firstOf("start"), firstOf("effect")];
  for (const fault of effects.keys()) {
    if (STRUCK_AT_START.includes(header?.faults?.[fault]?.type ?? "") && starts.has(fault))
      effects.set(fault, starts.get(fault)!);
  }
  return effects;
}

/** Whether a correct node's measured broadcast never came through, and so is missing from the latencies. */
export function hasStuckMessage(history: History, window: Window, first: Float64Array, correct: NodeRecord[]): boolean {
  const { due } = history.messages;
  const isStuck = (m: number): boolean => first[m] === Infinity && due[m]! >= window.fromMs && due[m]! < window.toMs;
  return correct.some(({ incarnations }) => incarnations.some(({ broadcast }) => broadcast.some(isStuck)));
}

function firstAnswered(operations: number[], first: Float64Array): number {
  return operations.reduce((soonest, operation) => Math.min(soonest, first[operation]!), Infinity);
}

/** A group may go on for a moment after a fault, as a token does until it reaches the dead node. */
function endsStalled({ messages }: History, first: Float64Array, correct: NodeRecord[]): boolean {
  const lastBroadcasts = correct.flatMap(({ latest }) => latest.broadcast.slice(-1));
  const byGroup = [...listsBy(lastBroadcasts, (message) => messages.group.get(message)).values()];
  return byGroup.length === 0 || byGroup.some((last) => last.every((message) => first[message] === Infinity));
}

/**
 * From a fault to the moment when each correct sender's last broadcast before it, and its next, have been delivered; of
 * several faults, the longest. Operations may fail, so with those it is until each has answered one due after the fault.
 * Null if no broadcast was still to be delivered, if one of those never came through, or if a group ends stalled.
 */
export function recoveryTime(history: History, first: Float64Array, correct: NodeRecord[]): number | null {
  if (history.operations.length === 0 && endsStalled(history, first, correct)) return null;
  const strikes = [...strikeTimes(history).values()].sort((a, b) => a - b);
  let longest = -Infinity;
  for (const { broadcast, marks, restartedAt = -Infinity } of correct.map(({ latest }) => latest)) {
    // It is not the stack that kept a node waiting which had yet to be told to join.
    const joinedAt = marks.findLast(({ event }) => event.type === "join")?.event.t ?? -Infinity;
    // Where views split, a restarted node is a new member, which no earlier fault has struck.
    const bornAt = isPartitionable(history.header?.reports) ? restartedAt : -Infinity;
    const firstDue = history.messages.due[broadcast[0]!]!;
    let next = 0;
    for (const strike of strikes) {
      if (strike < bornAt || (strike <= joinedAt && joinedAt <= firstDue)) continue;
      while (next < broadcast.length && history.messages.due[broadcast[next]!]! < strike) next++;
      const awaited =
        history.operations.length > 0
          ? [firstAnswered(broadcast.slice(next), first)]
          : broadcast.slice(Math.max(0, next - 1), next + 1).map((message) => first[message]!);
      for (const time of awaited) longest = Math.max(longest, time - strike);
    }
  }
  return longest >= 0 && longest < Infinity ? longest : null;
}
