import { z } from "zod";
import { positiveDuration } from "../campaign/fields.js";
import { percentage } from "../campaign/percentage.js";
import type { ProbeEvent } from "../history/events.js";
import { earlyLatencies, latenesses, nearestRank, throughputIn } from "../history/timings.js";
import { runShares, segmentAt, sharesOf } from "./schedule.js";
import { arrivalFields, commonFields, type LoadStage, rate, type WorkloadType } from "./workload-type.js";

export const searchSchema = z
  .strictObject({
    type: z.literal("search"),
    latency: positiveDuration.describe("The bound that early latency must keep."),
    percentile: z.number().min(1).max(100).default(99).describe("The share of broadcasts that must keep it."),
    from: rate.default(100).describe("The first rate to try."),
    to: rate.default(100_000).describe("The highest rate to try."),
    step: positiveDuration.prefault("1s").describe("How long each rate is tried."),
    precision: percentage
      .prefault("5%")
      .refine((share) => share >= 0.001, "the finest precision is 0.1%.")
      .describe("The search ends once a rate this much higher has failed."),
    ...arrivalFields,
    ...commonFields,
  })
  .refine(({ from, to }) => from < to, { path: ["to"], error: 'this must be above "from".' })
  .refine(({ from, step }) => from * step >= 1000, {
    path: ["from"],
    error: "this rate sends nothing in one step. Raise it.",
  });

export type SearchWorkload = z.output<typeof searchSchema>;

/** Doubles until a rate fails, and then halves the gap on a logarithmic scale. Undefined once the search is over. */
export function nextRate(
  search: SearchWorkload,
  kept: number | undefined,
  failed: number | undefined,
): number | undefined {
  if (kept === undefined) return failed === undefined ? search.from : undefined;
  if (failed === undefined) return kept < search.to ? Math.min(2 * kept, search.to) : undefined;
  return failed / kept > 1 + search.precision ? Math.sqrt(kept * failed) : undefined;
}

function judgeProbe(search: SearchWorkload, stage: LoadStage, t: number, drained: boolean): ProbeEvent {
  const window = { fromMs: t, toMs: t + search.step };
  const latencies = earlyLatencies(stage.history, window);
  const latency = nearestRank(latencies, search.percentile) ?? Infinity;
  const lateness = nearestRank(latenesses(stage.history, window), search.percentile) ?? 0;
  return {
    t,
    type: "probe",
    lastsMs: search.step,
    // Less than was planned if a sender is down.
    rate: (1000 * latencies.length) / search.step,
    throughput: throughputIn(stage.history, window),
    ...(latency < Infinity && { latencyMs: latency }),
    kept: latency <= search.latency,
    drained,
    hostLate: lateness > search.latency / 2,
  };
}

/** At twice the capacity a backlog takes another step to drain, and more if overload slows the stack. */
function patienceFor(step: number, settleMs: number): number {
  return 3 * step + settleMs;
}

export const rateSearch: WorkloadType<SearchWorkload> = {
  summary: "Finds the highest open-loop rate that keeps a latency bound",
  bounds({ from, to, step, precision, warmup }, settleMs) {
    const halvings = Math.max(0, Math.ceil(-Math.log2(Math.log2(1 + precision))));
    const probes = Math.ceil(Math.log2(to / from)) + 1 + halvings;
    return {
      longestMs: warmup + probes * (step + patienceFor(step, settleMs)),
      mostMessages: Math.ceil((from * warmup + (3 + halvings) * to * step) / 1000),
    };
  },
  async drive(search, stage): Promise<void> {
    let kept: number | undefined;
    let failed: number | undefined;
    let stepEndsAt = -Infinity;
    for (
      let offered = nextRate(search, kept, failed);
      offered !== undefined;
      offered = nextRate(search, kept, failed)
    ) {
      const warmup = kept === undefined ? search.warmup : 0;
      const segments = [segmentAt(offered, -warmup, warmup), segmentAt(offered, 0, search.step)];
      const shares = sharesOf(segments, search, stage.nodes, stage.seed);
      const startAt = Math.max(stepEndsAt, stage.soonestStart(segments[0]!.messages + segments[1]!.messages) + warmup);
      stepEndsAt = startAt + search.step;
      if (kept === undefined) await stage.begin(startAt);
      await runShares(shares, stage, startAt);
      const drained = await stage.drain(patienceFor(search.step, stage.settleMs));
      const probe = judgeProbe(search, stage, startAt, drained);
      stage.record(probe);
      if (probe.kept) kept = offered;
      else failed = offered;
      // The next rate would start behind this one's backlog.
      if (!drained) return;
    }
  },
};
