import { describeSetting, idOfCell } from "../../campaign/points.js";
import type { Sketch } from "../../stats/sketch.js";
import type { StoredRun } from "../../store/read-run.js";
import { trialFolder } from "../../store/trial-files.js";
import type { TrialResult } from "../../trial/trial-result.js";
import { figure } from "../figures.js";
import { findingsOf, isTroubled } from "../findings.js";
import { inquestOf } from "./inquest.js";
import type { PageData, TrialDetail, TrialRow } from "./page-data.js";

/** Fits any number of trials into a page of bounded size. Those that went wrong have the first claim on it. */

const MAX_ROWS = 30_000;
const MAX_REASON_CHARACTERS = 600;
const REASON_BYTES = 1e6;
const INQUEST_BYTES = 2e6;
/** Shared among all trials. */
const SLICES = 250_000;
const LEAST_SLICES = 20;

/** JSON that cannot end its script element, or open a comment in it. */
export function embeddedJson(value: unknown): string {
  return JSON.stringify(value).replaceAll("<", "\\u003c");
}

export function embeddedBytes(value: unknown): number {
  return Buffer.byteLength(embeddedJson(value));
}

function coarsened(slices: Sketch["slices"], most: number): Sketch["slices"] {
  if (slices.length <= most) return slices;
  const coarse = new Array<number | null>(most).fill(null);
  for (const [slice, latency] of slices.entries()) {
    const into = Math.round((slice * (most - 1)) / (slices.length - 1));
    if (latency !== null && coarse[into] !== -1)
      coarse[into] = latency === -1 ? -1 : Math.max(coarse[into] ?? 0, latency);
  }
  return coarse;
}

function byClaim(trials: TrialResult[], wanted: string[]): TrialResult[] {
  const examples = new Set(findingsOf(trials).map(({ trial }) => trial));
  const rank = (trial: TrialResult): number =>
    [wanted.includes(trial.id), examples.has(trial.id), isTroubled(trial), true].indexOf(true);
  return trials.toSorted((a, b) => rank(a) - rank(b));
}

function listOf({ summary }: StoredRun, ranked: TrialResult[]): Pick<PageData, "cells" | "reasons" | "rows"> {
  const cellAt = new Map(summary.cells.map((cell, position) => [idOfCell(cell), position]));
  const reasons = new Map([["The reason is in trials.csv.", 0]]);
  let reasonBytes = 0;
  const rows = ranked.map((trial): TrialRow => {
    const { id, outcome, hostLate, metrics } = trial;
    const reason = [trial.reason, ...trial.notes].join(" ").slice(0, MAX_REASON_CHARACTERS);
    if (!reasons.has(reason) && reasonBytes < REASON_BYTES) {
      reasons.set(reason, reasons.size);
      reasonBytes += embeddedBytes(reason);
    }
    const latencies = [figure(metrics.latency_p50_ms), figure(metrics.latency_p99_ms)] as const;
    return [
      id,
      cellAt.get(idOfCell(trial))!,
      outcome,
      reasons.get(reason) ?? 0,
      hostLate ? 1 : 0,
      ...latencies,
      metrics.undelivered,
    ];
  });
  const cells = summary.cells.map((cell): [string, string] => [cell.variant, describeSetting(cell)]);
  return { cells, reasons: [...reasons.keys()], rows: rows.sort(([a], [b]) => (a < b ? -1 : 1)) };
}

/** `wanted` names trials whose details must be there. `room` is in bytes. */
export function trialDataOf(
  run: StoredRun,
  sketches: Map<string, Sketch>,
  wanted: string[],
  room: number,
): Pick<PageData, "cells" | "reasons" | "rows" | "omitted" | "details"> {
  const ranked = byClaim(run.trials, wanted).slice(0, MAX_ROWS);
  const list = listOf(run, ranked);
  const slicesEach = Math.max(LEAST_SLICES, Math.floor(SLICES / ranked.length));
  const details: Record<string, TrialDetail> = {};
  let [left, inquestsLeft] = [room - embeddedBytes(list), INQUEST_BYTES];
  for (const trial of ranked) {
    const sketch = sketches.get(trial.id);
    const isWanted = wanted.includes(trial.id);
    if (!sketch || (left <= 0 && !isWanted)) continue;
    const { fromMs, toMs, faults, views, lanes } = sketch;
    const inquest =
      isWanted || (isTroubled(trial) && inquestsLeft > 0)
        ? inquestOf(trial, trialFolder(run.folder, trial.id))
        : undefined;
    details[trial.id] = {
      fromMs,
      toMs,
      faults,
      views,
      lanes,
      slices: inquest ? sketch.slices : coarsened(sketch.slices, slicesEach),
      inquest,
    };
    const bytes = trial.id.length + embeddedBytes(details[trial.id]);
    left -= bytes;
    if (inquest) inquestsLeft -= bytes;
  }
  return { ...list, omitted: run.trials.length - ranked.length, details };
}
