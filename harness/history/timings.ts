import type { History, Messages, NodeRecord } from "./history.js";

/** When things happened to messages. Arrays by message have Infinity for never. */

/** The broadcasts that fell due from `fromMs` on and before `toMs`. */
export interface Window {
  fromMs: number;
  toMs: number;
}

/** What is measured of a trial: all but the warm-up, or of a search the highest rate that kept the bound. */
export function measuredWindow({ header, probes }: History): Window {
  if (probes.length === 0) return { fromMs: 0, toMs: header?.loadMs ?? Infinity };
  const best = probes.findLast(({ kept }) => kept) ?? probes[0]!;
  return { fromMs: best.t, toMs: best.t + best.lastsMs };
}

export function firstDeliveries(history: History, nodes: Iterable<NodeRecord> = history.nodes.values()): Float64Array {
  const first = new Float64Array(history.messages.id.length).fill(Infinity);
  for (const node of nodes) {
    for (const { delivered, deliveredAt } of node.incarnations) {
      for (let i = 0; i < delivered.length; i++)
        first[delivered[i]!] = Math.min(first[delivered[i]!]!, deliveredAt[i]!);
    }
  }
  return first;
}

/** For each broadcast of the window, how long after its planned time `times` has it. An invented id has no such time. */
export function delaysIn({ messages }: History, window: Window, times: ArrayLike<number>): Float64Array {
  const delays: number[] = [];
  for (const [message, due] of messages.due.entries()) {
    if (due >= window.fromMs && due < window.toMs) delays.push(times[message]! - due);
  }
  return Float64Array.from(delays);
}

export function earlyLatencies(history: History, window: Window): Float64Array {
  return delaysIn(history, window, firstDeliveries(history));
}

/** How much later than planned the harness made each broadcast. */
export function latenesses(history: History, window: Window): Float64Array {
  return delaysIn(history, window, history.messages.sentAt);
}

/** Exact, and it takes Infinity, which a histogram does not. It sorts `values`. */
export function nearestRank(values: Float64Array, percent: number): number | undefined {
  return values.sort()[Math.ceil((percent * values.length) / 100) - 1];
}

/** The sender has crashed, or by its own last word is outside the message's group. */
function isSenderGone({ sender, group }: Messages, message: number): boolean {
  const { crash, marks } = sender[message]!;
  const last = marks.findLast(
    ({ event }) => event.type === "view" || (event.type === "install" && event.group === group.get(message)),
  )?.event;
  return crash !== undefined || (last !== undefined && "members" in last && !last.members.includes(last.node));
}

/** The window is stretched to its last first delivery, so a backlog that drains later earns no extra credit. */
export function throughputIn(history: History, window: Window, first = firstDeliveries(history)): number {
  let delivered = 0;
  let end = window.toMs < Infinity ? window.toMs : window.fromMs;
  for (const [message, due] of history.messages.due.entries()) {
    if (!(due >= window.fromMs && due < window.toMs)) continue;
    if (first[message]! < Infinity) {
      delivered++;
      end = Math.max(end, first[message]!);
    } else if (window.toMs === Infinity && !isSenderGone(history.messages, message)) {
      // A closed loop has been waiting for this one ever since.
      end = Math.max(end, history.endedAt ?? end);
    }
  }
  return delivered > 0 ? (1000 * delivered) / (end - window.fromMs) : 0;
}
