export interface Metric {
  label: string;
  unit: string;
  /** Undefined where neither direction is better. */
  better?: "lower" | "higher";
  /** A late host distorts it. */
  isTiming?: boolean;
  /** It leaves out undelivered messages, so a stall flatters it. */
  isLatency?: boolean;
  /** Summed over trials, where the others are averaged. */
  isTotal?: boolean;
}

const time = (label: string): Metric => ({ label, unit: "ms", better: "lower", isTiming: true });
const latency = (label: string): Metric => ({ ...time(label), isLatency: true });
const cost = (label: string, unit: string): Metric => ({ label, unit, better: "lower" });

/** The keys are columns of trials.csv. */
export const METRICS = {
  broadcasts: { label: "broadcasts", unit: "", isTotal: true },
  undelivered: { ...cost("undelivered", ""), isTotal: true },
  failed_operations: { ...cost("failed operations", ""), isTotal: true },
  unknown_operations: { ...cost("operations of unknown outcome", ""), isTotal: true },
  latency_mean_ms: latency("mean latency"),
  latency_p50_ms: latency("p50 latency"),
  latency_p90_ms: latency("p90 latency"),
  latency_p99_ms: latency("p99 latency"),
  latency_p999_ms: latency("p99.9 latency"),
  latency_max_ms: latency("highest latency"),
  latency_all_mean_ms: latency("mean all-node latency"),
  latency_all_p50_ms: latency("p50 all-node latency"),
  latency_all_p90_ms: latency("p90 all-node latency"),
  latency_all_p99_ms: latency("p99 all-node latency"),
  latency_all_p999_ms: latency("p99.9 all-node latency"),
  latency_all_max_ms: latency("highest all-node latency"),
  round_trip_p50_ms: latency("p50 round trip"),
  round_trip_p99_ms: latency("p99 round trip"),
  offered_per_s: { label: "offered rate", unit: "msg/s" },
  throughput_per_s: { label: "throughput", unit: "msg/s", better: "higher", isTiming: true },
  max_rate_per_s: { label: "highest rate within the bound", unit: "msg/s", better: "higher", isTiming: true },
  max_gap_ms: time("longest gap in deliveries"),
  recovery_ms: time("time to recover"),
  cpu_ms: cost("CPU time", "ms"),
  cpu_ms_per_delivery: cost("CPU time per delivery", "ms"),
  peak_memory_mb: cost("peak memory", "MB"),
  messages_per_delivery: cost("messages per delivery", ""),
  bytes_per_delivery: cost("bytes per delivery", "B"),
  lateness_p99_ms: cost("p99 lateness of the load", "ms"),
  lateness_max_ms: cost("highest lateness of the load", "ms"),
  blocked_max_ms: time("longest wait of a broadcast to be sent"),
  join_ms: time("time to join"),
  view_changes: cost("changes of view", ""),
  exclusions: cost("exclusions of live members", ""),
  round_trip_mean_ms: latency("mean round trip"),
  merge_convergence_ms: time("time to converge after a merge"),
  crash_exclusion_ms: time("time to exclude a crashed member"),
  views_installed: cost("views installed", ""),
  bystander_latency_p50_ms: latency("p50 latency in groups without a crash"),
  bystander_latency_max_ms: latency("highest latency in groups without a crash"),
  bystander_gap_ms: time("longest standstill in groups without a crash"),
  tasks_lost: cost("tasks lost", ""),
  tasks_doubled: cost("tasks doubled", ""),
  counters_lost: cost("counter tuples lost", ""),
  counters_doubled: cost("counter tuples doubled", ""),
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;
export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];

/** Metrics with a member for each node, type or counter, such as `cpu_ms.n1`. */
export const FAMILIES = {
  cpu_ms: { ...METRICS.cpu_ms, of: "node" },
  peak_memory_mb: { ...METRICS.peak_memory_mb, of: "node" },
  messages_per_delivery: { ...METRICS.messages_per_delivery, of: "message type" },
  bytes_per_delivery: { ...METRICS.bytes_per_delivery, of: "message type" },
  counter: { label: "counter", unit: "", of: "counter" },
} as const;

/** What a gate can name beside a trial's metrics. */
export const COUNTED_OVER_TRIALS = ["violations", "fail_silence_rate", "fail_silence_rate_of_injected"];

export function familyOf(name: string): keyof typeof FAMILIES | undefined {
  const family = name.slice(0, Math.max(0, name.indexOf(".")));
  return Object.hasOwn(FAMILIES, family) ? (family as keyof typeof FAMILIES) : undefined;
}

export function metricOf(name: string): Metric {
  const family = familyOf(name);
  if (family) return { ...FAMILIES[family], label: `${FAMILIES[family].label}: ${name.slice(family.length + 1)}` };
  return Object.hasOwn(METRICS, name) ? METRICS[name as MetricName] : { label: name, unit: "" };
}

/** The fixed metrics, and then the members of families that any of these records has. */
export function metricNamesIn(records: object[]): string[] {
  const members = new Set<string>();
  for (const record of records) for (const name in record) if (name.includes(".")) members.add(name);
  return [...METRIC_NAMES, ...[...members].sort(new Intl.Collator("en", { numeric: true }).compare)];
}
