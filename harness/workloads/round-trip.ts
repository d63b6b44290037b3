import { z } from "zod";
import { positiveDuration } from "../campaign/fields.js";
import { commonFields, messageCount, type WorkloadType } from "./workload-type.js";

/** No pair of pipes is faster, per sender. It bounds what a warm-up can send. */
const MOST_PER_MS = 100;

export const roundTripSchema = z.strictObject({
  type: z.literal("round-trip"),
  messages: messageCount.default(1000).describe("Round trips in a trial, over all senders."),
  duration: positiveDuration.prefault("1m").describe("The load ends after this long, even if messages remain."),
  ...commonFields,
  senders: commonFields.senders.describe("Each has one broadcast under way. Default: n1 alone."),
});

export type RoundTripWorkload = z.output<typeof roundTripSchema>;

/** One sender's part of a closed loop. Times are in milliseconds. */
export interface RoundTripShare {
  messages: number;
  size: number;
  seed: number;
  warmup: number;
  duration: number;
  /** The sender gives up when one broadcast takes longer. */
  patience: number;
}

export const roundTrip: WorkloadType<RoundTripWorkload> = {
  summary: "A closed loop: each sender broadcasts again once it has delivered its last",
  bounds: ({ messages, duration, warmup, senders }, settleMs) => ({
    longestMs: warmup + duration + settleMs,
    mostMessages: messages + warmup * MOST_PER_MS * (senders?.length ?? 1),
  }),
  async drive({ messages, size, warmup, duration, senders = ["n1"] }, stage): Promise<void> {
    const origin = stage.soonestStart(0) + warmup;
    await stage.begin(origin);
    const common = { size, seed: stage.seed, warmup, duration, patience: stage.settleMs };
    await Promise.all(
      senders.map((node, turn) =>
        stage.agent(node).runRoundTrips({ ...common, messages: Math.ceil((messages - turn) / senders.length) }, origin),
      ),
    );
  },
};
