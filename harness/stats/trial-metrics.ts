import { rolesOf } from "../checks/roles.js";
import { viewOf } from "../checks/rulebook.js";
import { tupleLosses } from "../checks/services/tuple-space/losses.js";
import { type History, isFor, type NodeRecord } from "../history/history.js";
import { delaysIn, firstDeliveries, latenesses, measuredWindow, throughputIn } from "../history/timings.js";
import { costsOf } from "./costs.js";
import { groupMetrics } from "./group-metrics.js";
import { TimeHistogram } from "./histogram.js";
import type { MetricName } from "./metric-table.js";
import { partitionMetrics } from "./partition-metrics.js";
import { correctSenders, longestGap, recoveryTime } from "./stalls.js";

/** docs/metrics.md defines each. A value is null where the trial has none. Further keys are like `cpu_ms.n1`. */
export type TrialMetrics = Record<MetricName | `${string}.${string}`, number | null> & {
  broadcasts: number;
  undelivered: number;
};

/** When each message had reached all of the nodes, and when its own sender. */
function laterDeliveries(
  history: History,
  correct: NodeRecord[],
  hasViews: boolean,
): { last: Float64Array; own: Float64Array } {
  const { sender } = history.messages;
  const last = new Float64Array(sender.length).fill(-Infinity);
  const own = new Float64Array(sender.length).fill(Infinity);
  for (const node of history.nodes.values()) {
    const isCorrect = correct.includes(node);
    firstDeliveries(history, [node]).forEach((time, message) => {
      // A member owes only the messages of its own views.
      if (isCorrect && isFor(history.messages, message, node.name) && !(hasViews && time === Infinity))
        last[message] = Math.max(last[message]!, time);
      if (sender[message]?.node === node) own[message] = time;
    });
  }
  return { last: hasViews ? last.map((time) => (time === -Infinity ? Infinity : time)) : last, own };
}

/** Of the messages that came through. */
function meanOf(latencies: Float64Array): number | null {
  const finite = latencies.filter(Number.isFinite);
  return finite.length > 0 ? finite.reduce((sum, ms) => sum + ms, 0) / finite.length : null;
}

function ladder(prefix: string, latencies: Float64Array): Record<string, number | null> {
  const times = TimeHistogram.of(latencies);
  const ranks = Object.entries({ p50: 50, p90: 90, p99: 99, p999: 99.9, max: 100 });
  const rungs = ranks.map(([name, percent]) => [`${prefix}_${name}_ms`, times.percentile(percent)]);
  return { [`${prefix}_mean_ms`]: meanOf(latencies), ...Object.fromEntries(rungs) };
}

/** Of the load. Null for broadcasts. */
function unanswered({ operations, closedAt = Infinity }: History, wanted: "failed" | "unknown"): number | null {
  if (operations.length === 0) return null;
  return operations.filter(
    ({ outcome, declined, invokedAt }) => outcome === wanted && !declined && invokedAt < closedAt,
  ).length;
}

export function measure(history: History): TrialMetrics {
  const { sender, due } = history.messages;
  const view = viewOf(history, rolesOf(history), {});
  const { correct, groups, views } = view;
  const senders = correctSenders(history, view);
  const window = measuredWindow(history);
  const first = firstDeliveries(history);
  const hasViews = (views ?? groups) !== undefined && history.operations.length === 0;
  const { last, own } = laterDeliveries(history, correct, hasViews);
  const ownDelays = delaysIn(history, window, own);
  const roundTrips = TimeHistogram.of(ownDelays);
  const lateness = TimeHistogram.of(latenesses(history, window));
  const isOpenLoop = window.toMs < Infinity && lateness.count > 0;
  const { probes } = history;
  return {
    broadcasts: sender.filter(Boolean).length,
    undelivered: first.filter((time, message) => time === Infinity && sender[message]).length,
    failed_operations: unanswered(history, "failed"),
    unknown_operations: unanswered(history, "unknown"),
    ...ladder("latency", delaysIn(history, window, first)),
    ...ladder("latency_all", delaysIn(history, window, last)),
    round_trip_mean_ms: meanOf(ownDelays),
    round_trip_p50_ms: roundTrips.percentile(50),
    round_trip_p99_ms: roundTrips.percentile(99),
    offered_per_s: isOpenLoop ? (1000 * lateness.count) / (window.toMs - window.fromMs) : null,
    throughput_per_s: lateness.count > 0 ? throughputIn(history, window, first) : null,
    max_rate_per_s: probes.at(-1)?.drained ? (probes.findLast(({ kept }) => kept)?.rate ?? 0) : null,
    max_gap_ms: longestGap(history, window, first, senders),
    recovery_ms: recoveryTime(history, first, senders),
    lateness_p99_ms: isOpenLoop ? lateness.percentile(99) : null,
    lateness_max_ms: isOpenLoop ? lateness.percentile(100) : null,
    ...groupMetrics(history, window, first, senders, views),
    ...partitionMetrics(history, groups, correct, window, last),
    ...tupleLosses(history),
    ...costsOf(history, first.filter((time, message) => time < Infinity && due[message]! >= 0).length),
  } as TrialMetrics;
}
