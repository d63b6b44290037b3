import { z } from "zod";
import { fixedNodeList } from "../campaign/fields.js";

export const MAX_PAYLOAD_BYTES = 4 << 20;

export const broadcastSchema = z.strictObject({
  type: z.literal("broadcast").default("broadcast"),
  rate: z.number().min(0.001).max(1e6).default(100).describe("Broadcasts per second, over all senders."),
  messages: z.int().min(1).max(1e7).default(100).describe("Broadcasts in a trial, over all senders."),
  size: z.int().min(0).max(MAX_PAYLOAD_BYTES).default(100).describe("Bytes in a payload."),
  senders: fixedNodeList.optional().describe("They take turns. Default: all nodes."),
});

export type BroadcastWorkload = z.output<typeof broadcastSchema>;

/** One sender's part of the load. Open loop: the times are fixed in advance, whatever the stack does. */
export interface LoadShare {
  /** Milliseconds from the start of the load to each broadcast. */
  offsets: number[];
  size: number;
  seed: number;
}

export function loadDurationMs({ messages, rate }: BroadcastWorkload): number {
  return (1000 * messages) / rate;
}

export function shareOf(workload: BroadcastWorkload, node: string, nodes: string[], seed: number): LoadShare {
  const senders = workload.senders ?? nodes;
  const turn = senders.indexOf(node);
  const offsets: number[] = [];
  for (let message = turn; turn >= 0 && message < workload.messages; message += senders.length) {
    offsets.push((1000 * message) / workload.rate);
  }
  return { offsets, size: workload.size, seed };
}
