import { isListed, viewMarks } from "../checks/groups/view-sequence.js";
import { groupsOf } from "../checks/partitionable/read-groups.js";
import type { Evidence } from "../history/events.js";
import type { History, Incarnation } from "../history/history.js";
import { earlyLatencies, firstDeliveries, measuredWindow } from "../history/timings.js";
import { TimeHistogram } from "./histogram.js";
import { type ViewLanes, viewLanesOf } from "./view-lanes.js";

const MAX_SLICES = 200;
const MAX_FAULTS = 40;
const MAX_VIEWS_EACH = 40;

export interface FaultPeriod {
  /** Such as `crash n1`. */
  label: string;
  fromMs: number;
  toMs: number;
  /** Of its first effect, or why it had none. */
  evidence?: Evidence;
}

/** One node's time in one view. */
export interface ViewPeriod {
  node: string;
  view: number;
  /** Such as `n1 n3`. */
  members: string;
  fromMs: number;
  toMs: number;
}

/** What a report draws of a trial, so that a report on thousands need not read their histories. */
export interface Sketch {
  /** Of the measured early latencies. */
  histogram: string;
  /** The broadcasts, in equal slices of time from `fromMs` to `toMs`. */
  fromMs: number;
  toMs: number;
  /** Each slice's highest early latency; -1 if one of its broadcasts was never delivered, and null if it has none. */
  slices: (number | null)[];
  faults: FaultPeriod[];
  /** Each node's first few, if the stack reports views. */
  views?: ViewPeriod[];
  /** If it reports partitionable views. */
  lanes?: ViewLanes;
  /** The rates that a search tried, with the throughput and the latency at its percentile. */
  probes: { rate: number; throughput: number; latencyMs?: number; kept: boolean }[];
}

const rounded = (ms: number): number => Number(ms.toPrecision(3));

function faultPeriods({ faults, header, endedAt = 0 }: History): FaultPeriod[] {
  return faults
    .filter(({ phase }) => phase === "start")
    .slice(0, MAX_FAULTS)
    .map((start) => {
      const own = faults.filter(({ fault }) => fault === start.fault);
      const shown = own.find(({ phase }) => phase === "effect") ?? own.find(({ phase }) => phase === "miss");
      const label = [header?.faults?.[start.fault]?.type ?? "fault", start.node ?? shown?.node]
        .filter(Boolean)
        .join(" ");
      const toMs = own.find(({ phase }) => phase === "end")?.t ?? endedAt;
      return { label, fromMs: Math.round(start.t), toMs: Math.round(toMs), evidence: shown?.evidence };
    });
}

function viewPeriods({ nodes, endedAt = 0 }: History): ViewPeriod[] {
  const periodsOf = (process: Incarnation): ViewPeriod[] =>
    viewMarks(process).flatMap(({ event }, at, all) => {
      const { node, view, members, t } = event;
      const toMs = Math.round(all[at + 1]?.event.t ?? process.crash?.t ?? endedAt);
      return isListed(event) ? { node, view, members: members.join(" "), fromMs: Math.round(t), toMs } : [];
    });
  return [...nodes.values()].flatMap(({ incarnations }) => incarnations.flatMap(periodsOf).slice(0, MAX_VIEWS_EACH));
}

export function sketchOf(history: History): Sketch {
  const { due } = history.messages;
  const planned = Float64Array.from(due).filter(Number.isFinite).sort();
  const [fromMs = 0, toMs = 0] = [planned[0], planned.at(-1)];
  const slices = new Array<number | null>(Math.min(MAX_SLICES, planned.length)).fill(null);
  firstDeliveries(history).forEach((time, message) => {
    if (Number.isNaN(due[message])) return;
    const slice = Math.round(((slices.length - 1) * (due[message]! - fromMs)) / (toMs - fromMs || 1));
    slices[slice] = Math.max(slices[slice] ?? 0, time - due[message]!);
  });
  const groups = groupsOf(history, []);
  return {
    histogram: TimeHistogram.of(earlyLatencies(history, measuredWindow(history))).encode(),
    fromMs: Math.round(fromMs),
    toMs: Math.round(toMs),
    slices: slices.map((latency) => (latency === Infinity ? -1 : latency && rounded(latency))),
    faults: faultPeriods(history),
    ...(history.header?.reports?.includes("views") && { views: viewPeriods(history) }),
    ...(groups && { lanes: viewLanesOf(history, groups) }),
    probes: history.probes.map(({ rate, throughput, latencyMs, kept }) => ({ rate, throughput, latencyMs, kept })),
  };
}
