import type { CellKey } from "../campaign/points.js";
import { classify, type Judgement } from "../checks/classify.js";
import { isHostLate } from "../checks/host-lateness.js";
import type { CheckSetup } from "../checks/rulebook.js";
import { InputError } from "../errors.js";
import type { HeaderEvent, HistoryEvent, TrialEvent } from "../history/events.js";
import { type History, historyOf } from "../history/history.js";
import { firstDeliveries, measuredWindow } from "../history/timings.js";
import { correctSenders, hasStuckMessage } from "../stats/stalls.js";
import { measure, type TrialMetrics } from "../stats/trial-metrics.js";
import type { Briefing } from "./briefing.js";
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
export function historyEventsOf(header: HeaderEvent, { events, origin }: Recording): HistoryEvent[] {
  const relative = (time: number): number => Math.round((time - origin) * 1000) / 1000;
  const shifted = (event: TrialEvent): TrialEvent => {
    const t = relative(event.t);
    if ("due" in event && event.due !== undefined) return { ...event, t, due: relative(event.due) };
    if (event.type === "end" && event.readUntil !== undefined)
      return { ...event, t, readUntil: relative(event.readUntil) };
    return { ...event, t };
  };
  return [header, ...events.map(shifted)];
}

/** A user's model or property that throws costs the trial its verdict, but not its history. */
function judgementOf(history: History, checks: CheckSetup): Judgement {
  try {
    return classify(history, checks);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...classify(historyOf([])), outcome: "error", reason: `It could not be checked: ${error.message}` };
  }
}

export function judgeTrial({ plan, checks }: Briefing, history: History): TrialResult {
  const { id, variant, scenario, point, repetition } = plan;
  return {
    id,
    variant,
    scenario,
    point,
    repetition,
    ...judgementOf(history, checks),
    tapped: history.header?.tapped === true,
    hostLate: isHostLate(history),
    stuck: hasStuckMessage(history, measuredWindow(history), firstDeliveries(history), correctSenders(history)),
    metrics: measure(history),
    notes: history.remarks.filter(({ type }) => type === "note").map(({ node, reason }) => `${node} ${reason}`),
  };
}
