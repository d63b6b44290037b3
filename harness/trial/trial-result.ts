import type { RuntimeName } from "../campaign/campaign-schema.js";
import type { TrialPlan } from "../campaign/plan.js";
import type { CellKey } from "../campaign/points.js";
import { classify, type Judgement } from "../checks/classify.js";
import { isHostLate } from "../checks/host-lateness.js";
import { rolesOf } from "../checks/roles.js";
import { isTapped } from "../faults/needs.js";
import { HISTORY_VERSION, type HistoryEvent, type TrialEvent } from "../history/events.js";
import type { History } from "../history/history.js";
import { firstDeliveries, measuredWindow } from "../history/timings.js";
import { hasStuckMessage } from "../stats/stalls.js";
import { measure, type TrialMetrics } from "../stats/trial-metrics.js";
import { boundsOf } from "../workloads/workload-table.js";
import type { Recording } from "./director.js";

export interface TrialResult extends Judgement, CellKey {
  id: string;
  repetition: number;
  /** Traffic passed through the tap, which adds to latency. */
  tapped: boolean;
  /** The host could not keep up with the load, so the timings are not the stack's alone. */
  hostLate: boolean;
  /** A correct node's broadcast was never delivered, so the latencies look better than they are. */
  stuck: boolean;
  metrics: TrialMetrics;
  /** What the harness noticed about the nodes, beside the outcome. */
  notes: string[];
}

/** A recording as a history: a header that makes it stand alone, and times from the start of the load. */
export function historyEventsOf(plan: TrialPlan, runtime: RuntimeName, { events, origin }: Recording): HistoryEvent[] {
  const relative = (time: number): number => Math.round((time - origin) * 1000) / 1000;
  const shifted = (event: TrialEvent): TrialEvent =>
    event.type === "broadcast" && event.due !== undefined
      ? { ...event, t: relative(event.t), due: relative(event.due) }
      : { ...event, t: relative(event.t) };
  const { nodes, faults, manifest } = plan;
  const { claims, tolerates } = manifest;
  const conditions = {
    loadMs: boundsOf(plan).plannedMs,
    settleMs: plan.settle,
    latenessMs: plan.lateness,
    tapped: isTapped(plan, runtime),
  };
  return [
    { type: "header", version: HISTORY_VERSION, nodes, claims, tolerates, faults, ...conditions },
    ...events.map(shifted),
  ];
}

export function judgeTrial(plan: TrialPlan, history: History): TrialResult {
  const { id, variant, scenario, point, repetition } = plan;
  return {
    id,
    variant,
    scenario,
    point,
    repetition,
    ...classify(history),
    tapped: history.header?.tapped === true,
    hostLate: isHostLate(history),
    stuck: hasStuckMessage(history, measuredWindow(history), firstDeliveries(history), rolesOf(history).correct),
    metrics: measure(history),
    notes: history.remarks.filter(({ type }) => type === "note").map(({ node, reason }) => `${node} ${reason}`),
  };
}
