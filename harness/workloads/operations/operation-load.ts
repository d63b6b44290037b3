import { z } from "zod";
import type { Request } from "../../adapters/node-protocol.js";
import { positiveDuration } from "../../campaign/fields.js";
import { Random } from "../../campaign/random.js";
import type { ServiceName } from "../../checks/services/service-table.js";
import { type Segment, segmentAt, sharesOf } from "../schedule.js";
import { arrivalFields, commonFields, messageCount, rate, type WorkloadType } from "../workload-type.js";

/** What the workloads of clients have in common: an open loop of operations, planned in advance from the seed. */

const DEFAULT_OPERATIONS = 100;
const MAX_OPERATIONS = 1e6;

export type Call = Omit<Request, "id">;

/** How one node's clients behave. Times are in milliseconds. */
export interface ClientLimits {
  clients: number;
  timeout: number;
}

/** One node's part of the load. */
export interface OperationShare extends ClientLimits {
  /** Milliseconds from the start to each call; negative in a warm-up. */
  offsets: number[];
  calls: Call[];
}

export function operationFields(timeout: string) {
  return {
    rate: rate.default(100).describe("Operations per second, over all nodes."),
    messages: messageCount
      .max(MAX_OPERATIONS)
      .optional()
      .describe("Operations in a trial, over all nodes. Default: 100."),
    duration: positiveDuration.optional().describe("The length of the load, in the place of messages."),
    clients: z.int().min(1).max(1000).default(8).describe("The most operations under way at one node."),
    timeout: positiveDuration.prefault(timeout).describe("An operation that takes longer is unknown."),
    senders: commonFields.senders.describe("The nodes that get the load. Default: all."),
    warmup: commonFields.warmup,
    ...arrivalFields,
  };
}

export type OperationFields = z.output<z.ZodObject<ReturnType<typeof operationFields>>>;

/** Gives a whole number that no operation of the trial has used. */
export type Fresh = () => number;

export interface ClientWork<Spec> {
  service: ServiceName;
  /** The functions that it may call. */
  functions(spec: Spec): string[];
  /** Gives the calls of the load, in the order in which they fall due. */
  calls(spec: Spec, random: Random, fresh: Fresh): (node: string) => Call;
  /** What each node must complete in the end, step by step. A call is made anew until it is answered. */
  finalSteps(spec: Spec, fresh: Fresh, node: string): (() => Call)[][];
  /** The calls of the first final step are made again for as long as a claim is owed. */
  converges?: boolean;
}

/** The warm-up comes first, before the time 0. */
function segmentsOf({ rate: total, messages = DEFAULT_OPERATIONS, duration, warmup }: OperationFields): Segment[] {
  const measured = duration
    ? segmentAt(total, 0, duration)
    : { fromMs: 0, lastsMs: (1000 * messages) / total, messages };
  return [segmentAt(total, -warmup, warmup), measured];
}

export function operationLoadProblem(spec: OperationFields): string | undefined {
  const [warmup, measured] = segmentsOf(spec) as [Segment, Segment];
  if (spec.duration && spec.messages) return '"duration" already settles "messages". Keep one of the two.';
  if (measured.messages === 0) return "this load has no operations. Raise the rate, or make it longer.";
  return warmup.messages + measured.messages > MAX_OPERATIONS
    ? "this load has over a million operations. Shorten it."
    : undefined;
}

export function counterFrom(last: number): Fresh {
  let value = last;
  return () => ++value;
}

/** Draws a key of `weights`, each as often as its weight says. */
export function drawWeighted<Key extends string>(weights: Partial<Record<Key, number>>, random: Random): Key {
  const entries = (Object.entries(weights) as [Key, number][]).filter(([, weight]) => weight > 0);
  let left = random.fraction() * entries.reduce((sum, [, weight]) => sum + weight, 0);
  for (const [key, weight] of entries) {
    left -= weight;
    if (left < 0) return key;
  }
  return entries.at(-1)![0];
}

export function operationSharesOf<Spec extends OperationFields>(
  work: ClientWork<Spec>,
  spec: Spec,
  nodes: string[],
  seed: number,
): Map<string, OperationShare> {
  const { clients, timeout } = spec;
  const timed = [...sharesOf(segmentsOf(spec), { ...spec, size: 0 }, nodes, seed)];
  const shares = new Map(
    timed.map(([node, { offsets }]) => [node, { offsets, calls: [] as Call[], clients, timeout }]),
  );
  const turns = [...shares].flatMap(([node, share]) => share.offsets.map((offset) => ({ offset, node, share })));
  const nextCall = work.calls(spec, new Random("operations", seed), counterFrom(0));
  for (const { node, share } of turns.sort((a, b) => a.offset - b.offset)) share.calls.push(nextCall(node));
  return shares;
}

export function defineOperations<Spec extends OperationFields>(
  summary: string,
  work: ClientWork<Spec>,
): WorkloadType<Spec> {
  const total = (spec: Spec): number => segmentsOf(spec).reduce((sum, { messages }) => sum + messages, 0);
  return {
    summary,
    work,
    bounds(spec) {
      const plannedMs = segmentsOf(spec)[1]!.lastsMs;
      // The last one may wait for a client, and then for its answer.
      return { plannedMs, longestMs: spec.warmup + plannedMs + 2 * spec.timeout, mostMessages: total(spec) };
    },
    async drive(spec, stage): Promise<void> {
      const shares = operationSharesOf(work, spec, stage.nodes, stage.seed);
      // A call takes several times as long to send to an agent as a bare time does.
      const origin = stage.soonestStart(10 * total(spec)) + spec.warmup;
      await stage.begin(origin);
      await Promise.all([...shares].map(([node, share]) => stage.agent(node).runOperations(share, origin)));
    },
  };
}
