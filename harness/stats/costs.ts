import type { Traffic, UsageEvent } from "../history/events.js";
import type { History } from "../history/history.js";

/** What a trial cost its nodes, from their usage events. A total needs every node's part. */

type Figures = Record<string, number | null>;

const BYTES_PER_MB = 1e6;
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

function resources({ usage, nodes }: History, deliveries: number): Figures {
  const known = usage.filter(({ cpuMs }) => cpuMs !== undefined) as Required<UsageEvent>[];
  const cpuMs = known.length === nodes.size ? sum(known.map((node) => node.cpuMs)) : null;
  const perNode = known.flatMap(({ node, cpuMs: own, peakBytes }) => [
    [`cpu_ms.${node}`, own],
    [`peak_memory_mb.${node}`, peakBytes / BYTES_PER_MB],
  ]);
  return {
    cpu_ms: cpuMs,
    cpu_ms_per_delivery: cpuMs !== null && deliveries > 0 ? cpuMs / deliveries : null,
    peak_memory_mb: cpuMs === null ? null : Math.max(...known.map(({ peakBytes }) => peakBytes)) / BYTES_PER_MB,
    ...Object.fromEntries(perNode),
  };
}

function traffic({ usage, header, nodes }: History, deliveries: number): Figures {
  if (!header?.tapped || usage.length < nodes.size || deliveries === 0) {
    return { messages_per_delivery: null, bytes_per_delivery: null };
  }
  const parts: [string, Traffic][] = usage.flatMap(({ sent = {} }) => Object.entries(sent));
  const isFramed = parts.every(([, { messages }]) => messages !== undefined);
  const figures: Figures = { messages_per_delivery: isFramed ? 0 : null, bytes_per_delivery: 0 };
  const add = (name: string, amount: number): void => {
    figures[name] = (figures[name] ?? 0) + amount / deliveries;
  };
  for (const [type, { messages, bytes }] of parts) {
    for (const name of ["bytes_per_delivery", `bytes_per_delivery.${type}`]) add(name, bytes);
    if (messages !== undefined) add(`messages_per_delivery.${type}`, messages);
    if (isFramed) add("messages_per_delivery", messages!);
  }
  return figures;
}

function counters({ usage }: History): Figures {
  const figures: Figures = {};
  for (const [name, value] of usage.flatMap((node) => Object.entries(node.counters ?? {}))) {
    figures[`counter.${name}`] = (figures[`counter.${name}`] ?? 0) + value;
  }
  return figures;
}

/** `deliveries` counts the distinct messages that were delivered after the warm-up. */
export function costsOf(history: History, deliveries: number): Figures {
  return { ...resources(history, deliveries), ...traffic(history, deliveries), ...counters(history) };
}
