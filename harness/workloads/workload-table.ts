import { z } from "zod";
import { broadcast, broadcastSchema, withTotals } from "./broadcast.js";
import { rateSearch, searchSchema } from "./rate-search.js";
import { roundTrip, roundTripSchema } from "./round-trip.js";
import type { LoadBounds, WorkloadType } from "./workload-type.js";

export const WORKLOADS = { broadcast, "round-trip": roundTrip, search: rateSearch };

export const workloadSchema = z
  .discriminatedUnion("type", [broadcastSchema, roundTripSchema, searchSchema])
  .transform((fields) => (fields.type === "round-trip" || fields.type === "search" ? fields : withTotals(fields)));

export type Workload = z.output<typeof workloadSchema>;

export function workloadTypeOf({ type }: Workload): WorkloadType<Workload> {
  return WORKLOADS[type] as WorkloadType<Workload>;
}

/** Of a campaign or of a trial's plan. */
export function boundsOf({ workload, settle }: { workload: Workload; settle: number }): LoadBounds {
  return workloadTypeOf(workload).bounds(workload, settle);
}
