import type { RuntimeName } from "../campaign/campaign-schema.js";
import type { TrialPlan } from "../campaign/plan.js";
import { classify, type Judgement } from "../checks/classify.js";
import { tappedNodes } from "../faults/fault-table.js";
import { HISTORY_VERSION, type HistoryEvent, type TrialEvent } from "../history/events.js";
import { historyOf } from "../history/history.js";
import { measure, type TrialMetrics } from "../stats/trial-metrics.js";
import { loadDurationMs } from "../workloads/broadcast.js";
import type { Recording } from "./director.js";

export interface TrialResult extends Judgement {
  id: string;
  variant: string;
  scenario: string;
  repetition: number;
  /** Traffic passed through the tap, which adds to latency. */
  tapped: boolean;
  metrics: TrialMetrics;
  /** What the harness noticed about the nodes, beside the outcome. */
  notes: string[];
}

/** A recording as a history: a header that makes it stand alone, and times from the start of the load. */
export function historyEventsOf(plan: TrialPlan, { events, origin }: Recording): HistoryEvent[] {
  const relative = (time: number): number => Math.round((time - origin) * 1000) / 1000;
  const shifted = (event: TrialEvent): TrialEvent =>
    event.type === "broadcast" && event.due !== undefined
      ? { ...event, t: relative(event.t), due: relative(event.due) }
      : { ...event, t: relative(event.t) };
  const { nodes, faults, manifest } = plan;
  const { claims, tolerates } = manifest;
  const loadMs = loadDurationMs(plan.workload);
  return [
    { type: "header", version: HISTORY_VERSION, nodes, claims, tolerates, faults, loadMs },
    ...events.map(shifted),
  ];
}

export function judgeTrial(plan: TrialPlan, runtime: RuntimeName, events: HistoryEvent[]): TrialResult {
  const history = historyOf(events);
  const { id, variant, scenario, repetition } = plan;
  return {
    id,
    variant,
    scenario,
    repetition,
    ...classify(history),
    tapped: tappedNodes(plan.faults, plan.nodes, runtime).length > 0,
    metrics: measure(history),
    notes: history.remarks.filter(({ type }) => type === "note").map(({ node, reason }) => `${node} ${reason}`),
  };
}
