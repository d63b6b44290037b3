import { z } from "zod";
import { broadcast, broadcastSchema, withTotals } from "./broadcast.js";
import { bank, bankSchema } from "./operations/bank.js";
import { calls, callsSchema } from "./operations/calls.js";
import {
  counter,
  counterSchema,
  gSet,
  gSetSchema,
  maelstromBroadcast,
  maelstromBroadcastSchema,
} from "./operations/convergent.js";
import { custom, customSchema } from "./operations/custom.js";
import { echo, echoSchema } from "./operations/echo.js";
import type { ClientWork, OperationFields } from "./operations/operation-load.js";
import { kv, kvSchema, linKv, linKvSchema, register, registerSchema } from "./operations/store.js";
import { tupleSpace, tupleSpaceSchema } from "./operations/tuple-space.js";
import { uniqueIds, uniqueIdsSchema } from "./operations/unique-ids.js";
import { rateSearch, searchSchema } from "./rate-search.js";
import { roundTrip, roundTripSchema } from "./round-trip.js";
import type { LoadBounds, WorkloadType } from "./workload-type.js";

export const WORKLOADS = {
  broadcast,
  "round-trip": roundTrip,
  search: rateSearch,
  register,
  kv,
  "lin-kv": linKv,
  "g-set": gSet,
  counter,
  bank,
  calls,
  "tuple-space": tupleSpace,
  "unique-ids": uniqueIds,
  echo,
  "maelstrom-broadcast": maelstromBroadcast,
  operations: custom,
};

export const WORKLOAD_NAMES = Object.keys(WORKLOADS) as (keyof typeof WORKLOADS)[];

export const workloadSchema = z
  .discriminatedUnion("type", [
    broadcastSchema,
    roundTripSchema,
    searchSchema,
    registerSchema,
    kvSchema,
    linKvSchema,
    gSetSchema,
    counterSchema,
    bankSchema,
    callsSchema,
    tupleSpaceSchema,
    uniqueIdsSchema,
    echoSchema,
    maelstromBroadcastSchema,
    customSchema,
  ])
  .transform((fields) => (isBroadcast(fields) ? withTotals(fields) : fields));

function isBroadcast(fields: { type?: string }): fields is z.output<typeof broadcastSchema> {
  return (fields.type ?? "broadcast") === "broadcast";
}

export type Workload = z.output<typeof workloadSchema>;
export type OperationWorkload = Extract<Workload, OperationFields>;

export function workloadTypeOf({ type }: Workload): WorkloadType<Workload> {
  return WORKLOADS[type] as WorkloadType<Workload>;
}

/** Whether clients make operations, where otherwise nodes broadcast. */
export function hasClients(workload: Workload): workload is OperationWorkload {
  return "clients" in workload;
}

export function workOf(workload: OperationWorkload): ClientWork<OperationWorkload> {
  return workloadTypeOf(workload).work!;
}

/** The workload as a variant with servers of its own has it. */
export function withServers(workload: Workload, servers: string[] | undefined): Workload {
  return servers && workload.type === "calls" ? { ...workload, servers } : workload;
}

/** Of a campaign or of a trial's plan. */
export function boundsOf({ workload, settle }: { workload: Workload; settle: number }): LoadBounds {
  return workloadTypeOf(workload).bounds(workload, settle);
}
