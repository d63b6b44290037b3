import { z } from "zod";
import { NODE_NAME, positiveDuration } from "../campaign/fields.js";
import { share } from "../campaign/percentage.js";
import { groupsSchema } from "./groups.js";
import { multicastSchema } from "./multicast.js";
import { runShares, type Segment, segmentAt, sharesOf } from "./schedule.js";
import { arrivalFields, commonFields, messageCount, rate, type WorkloadType } from "./workload-type.js";

const DEFAULT_RATE = 100;
const DEFAULT_MESSAGES = 100;

/** The first field of each pair already says what the second would. */
const CLASHES = [
  ["steps", "rate"],
  ["steps", "rates"],
  ["steps", "messages"],
  ["steps", "duration"],
  ["rates", "rate"],
  ["rates", "senders"],
  ["duration", "messages"],
  ["groups", "multicast"],
] as const;

export const broadcastSchema = z
  .strictObject({
    type: z.literal("broadcast").optional(),
    rate: rate.optional().describe("Broadcasts per second, over all senders. Default: 100."),
    messages: messageCount.optional().describe("Broadcasts in a trial, over all senders. Default: 100."),
    duration: positiveDuration.optional().describe("The length of the load, in the place of messages."),
    rates: z
      .record(z.string().regex(NODE_NAME, "this is not a node. Nodes are named n1, n2 and so on."), rate)
      .refine((rates) => Object.keys(rates).length > 0, "name at least one sender, such as: n1: 100")
      .optional()
      .describe("Each sender's own rate, in the place of rate and senders."),
    steps: z
      .array(z.strictObject({ rate: z.number().min(0).max(1e6), for: positiveDuration }))
      .min(1)
      .optional()
      .describe("Rates one after another, in the place of rate and messages."),
    commuting: share.optional().describe("The share of broadcasts that need no order among themselves. Default: none."),
    multicast: multicastSchema.optional().describe("Sends each message to some of the nodes. Default: to all."),
    groups: groupsSchema.optional().describe("Sends each message to one of its sender's groups. Default: one group."),
    ...arrivalFields,
    ...commonFields,
  })
  .superRefine((fields, context) => {
    for (const [wider, field] of CLASHES) {
      if (fields[wider] === undefined || fields[field] === undefined) continue;
      context.addIssue({
        code: "custom",
        path: [field],
        message: `"${wider}" already settles this. Keep one of the two.`,
      });
    }
  });

type BroadcastFields = z.output<typeof broadcastSchema>;

/** `rate` and `messages` are those of the whole measured load, however it was written. */
export type BroadcastWorkload = BroadcastFields & { type: "broadcast"; rate: number; messages: number };

function stepSegments(steps: NonNullable<BroadcastFields["steps"]>): Segment[] {
  let fromMs = 0;
  return steps.map((step) => {
    fromMs += step.for;
    return segmentAt(step.rate, fromMs - step.for, step.for);
  });
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export function withTotals(fields: BroadcastFields): BroadcastWorkload {
  const { steps, rates, duration } = fields;
  if (steps) {
    const messages = sum(stepSegments(steps).map((segment) => segment.messages));
    return { ...fields, type: "broadcast", messages, rate: (1000 * messages) / sum(steps.map((step) => step.for)) };
  }
  const total = rates ? sum(Object.values(rates)) : (fields.rate ?? DEFAULT_RATE);
  const messages = duration ? segmentAt(total, 0, duration).messages : (fields.messages ?? DEFAULT_MESSAGES);
  return { ...fields, type: "broadcast", rate: total, messages };
}

/** The warm-up comes first, before the time 0. */
export function segmentsOf({ steps, rate: total, messages, duration, warmup }: BroadcastWorkload): Segment[] {
  const measured = steps
    ? stepSegments(steps)
    : [{ fromMs: 0, lastsMs: duration ?? (1000 * messages) / total, messages }];
  return [segmentAt(steps?.[0]?.rate ?? total, -warmup, warmup), ...measured];
}

export const broadcast: WorkloadType<BroadcastWorkload> = {
  summary: "Open-loop broadcasts: constant, Poisson, in bursts or in steps",
  bounds(workload) {
    const segments = segmentsOf(workload);
    const { fromMs, lastsMs } = segments.at(-1)!;
    const plannedMs = fromMs + lastsMs;
    return {
      plannedMs,
      longestMs: workload.warmup + plannedMs,
      mostMessages: sum(segments.map(({ messages }) => messages)),
    };
  },
  async drive(workload, stage): Promise<void> {
    const segments = segmentsOf(workload);
    const shares = sharesOf(segments, workload, stage.nodes, stage.seed, stage.lans);
    const origin = stage.soonestStart(sum(segments.map(({ messages }) => messages))) + workload.warmup;
    await stage.begin(origin);
    await runShares(shares, stage, origin);
  },
};
