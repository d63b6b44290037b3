import { rolesOf } from "../checks/roles.js";
import type { History, NodeRecord } from "../history/history.js";

/** The keys are columns of trials.csv. A latency is null where no message was delivered. */
export interface TrialMetrics {
  broadcasts: number;
  /** Broadcasts that no node delivered. */
  undelivered: number;
  /** From the planned time of a broadcast to its first delivery anywhere. */
  latency_p50_ms: number | null;
  latency_p99_ms: number | null;
  /** To its delivery at the last correct node, over the messages that all of those delivered. */
  latency_all_p50_ms: number | null;
  latency_all_p99_ms: number | null;
  offered_per_s: number | null;
  throughput_per_s: number | null;
}

/** Nearest rank, so that the result is a latency that really occurred. */
function percentile(sorted: Float64Array, percent: number): number | null {
  return sorted[Math.ceil((percent * sorted.length) / 100) - 1] ?? null;
}

/** When each message was first delivered among the nodes; Infinity if never. */
function firstDeliveries(history: History, nodes: Iterable<NodeRecord>): Float64Array {
  const first = new Float64Array(history.messages.id.length).fill(Infinity);
  for (const node of nodes) {
    for (const { delivered, deliveredAt } of node.incarnations) {
      delivered.forEach((message, i) => {
        first[message] = Math.min(first[message]!, deliveredAt[i]!);
      });
    }
  }
  return first;
}

function lastDeliveries(history: History, nodes: NodeRecord[]): Float64Array {
  const last = new Float64Array(history.messages.id.length).fill(-Infinity);
  for (const node of nodes) {
    firstDeliveries(history, [node]).forEach((time, message) => {
      last[message] = Math.max(last[message]!, time);
    });
  }
  return last;
}

/** An id that nobody broadcast has no due time, and so drops out with the undelivered ones. */
function sortedLatencies(history: History, deliveredAt: Float64Array): Float64Array {
  const { due } = history.messages;
  return deliveredAt
    .map((time, message) => time - due[message]!)
    .filter(Number.isFinite)
    .sort();
}

export function measure(history: History): TrialMetrics {
  const { sender } = history.messages;
  const broadcasts = sender.filter(Boolean).length;
  const first = firstDeliveries(history, history.nodes.values());
  const early = sortedLatencies(history, first);
  const all = sortedLatencies(history, lastDeliveries(history, rolesOf(history).correct));
  // The window is the load, stretched to the last first delivery: a backlog that drains later earns no extra credit.
  const loadMs = history.header?.loadMs;
  const windowMs = first.reduce(
    (end, time, m) => (time < Infinity && sender[m] ? Math.max(end, time) : end),
    loadMs ?? 0,
  );
  const wasLoaded = loadMs !== undefined && broadcasts > 0;
  return {
    broadcasts,
    undelivered: broadcasts - early.length,
    latency_p50_ms: percentile(early, 50),
    latency_p99_ms: percentile(early, 99),
    latency_all_p50_ms: percentile(all, 50),
    latency_all_p99_ms: percentile(all, 99),
    offered_per_s: wasLoaded ? (1000 * broadcasts) / loadMs : null,
    throughput_per_s: wasLoaded ? (1000 * early.length) / windowMs : null,
  };
}

export const METRIC_NAMES: (keyof TrialMetrics)[] = [
  "broadcasts",
  "undelivered",
  "latency_p50_ms",
  "latency_p99_ms",
  "latency_all_p50_ms",
  "latency_all_p99_ms",
  "offered_per_s",
  "throughput_per_s",
];
