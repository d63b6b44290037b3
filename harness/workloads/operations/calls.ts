import { z } from "zod";
import { fixedNodeList } from "../../campaign/fields.js";
import { share } from "../../campaign/percentage.js";
import type { Random } from "../../campaign/random.js";
import { payloadMaker } from "../payloads.js";
import { type Call, defineOperations, type Fresh, operationFields } from "./operation-load.js";

/** Calls of one method on a group of servers. What the method returns is fixed, so that a wrong value shows. */

/** Room for the number that sets an argument apart. */
const MIN_CHARACTERS = 8;
const MAX_CHARACTERS = 16_384;
/** Every argument is in the plan and in the history. */
const MAX_CHARACTERS_IN_ALL = 1e8;

export const callsSchema = z.strictObject({
  type: z.literal("calls"),
  ...operationFields("5s"),
  senders: fixedNodeList.optional().describe("The nodes that make calls. Default: all."),
  servers: fixedNodeList.optional().describe("The nodes that execute calls. Default: all."),
  size: z.int().min(MIN_CHARACTERS).max(MAX_CHARACTERS).default(32).describe("Characters in an argument."),
  internal: share.prefault("0%").describe("The share of a server's own calls that return a reply from each server."),
  numbered: z.boolean().default(false).describe("The other calls also return their place in the server's order."),
});

type CallWorkload = z.output<typeof callsSchema>;

const serves = ({ servers }: CallWorkload, node: string): boolean => servers?.includes(node) ?? true;

const externalOf = ({ numbered }: CallWorkload): string => (numbered ? "numbered-call" : "call");

function argumentMaker({ size }: CallWorkload, fresh: Fresh): () => string {
  const payloadOf = payloadMaker(size, 0);
  return () => {
    const number = fresh();
    return payloadOf(String(number), number);
  };
}

function loadOf(spec: CallWorkload, random: Random, fresh: Fresh): (node: string) => Call {
  const newArgument = argumentMaker(spec, fresh);
  return (node) => {
    const isInternal = random.fraction() < spec.internal && serves(spec, node);
    return { f: isInternal ? "group-call" : externalOf(spec), value: newArgument() };
  };
}

/** One call of each kind that the node makes in the load. */
function finalSteps(spec: CallWorkload, fresh: Fresh, node: string): (() => Call)[][] {
  if (spec.senders && !spec.senders.includes(node)) return [];
  const newArgument = argumentMaker(spec, fresh);
  const internal = serves(spec, node) ? spec.internal : 0;
  const kinds = [...(internal < 1 ? [externalOf(spec)] : []), ...(internal > 0 ? ["group-call"] : [])];
  return [kinds.map((f) => () => ({ f, value: newArgument() }))];
}

export function callsProblem(spec: CallWorkload, nodes: string[]): string | undefined {
  if (spec.internal > 0 && !(spec.senders ?? nodes).some((node) => serves(spec, node)))
    return 'only a server makes internal calls, and no sender is one. Add a server to "senders", or take "internal" out.';
  return spec.size * calls.bounds(spec, 0).mostMessages > MAX_CHARACTERS_IN_ALL
    ? 'the arguments of this load come to over 100 MB. Lower "size", or make fewer calls.'
    : undefined;
}

export const calls = defineOperations<CallWorkload>("Calls a method on a group of servers", {
  service: "calls",
  functions: (spec) => [externalOf(spec), ...(spec.internal > 0 ? ["group-call"] : [])],
  calls: loadOf,
  finalSteps,
});
