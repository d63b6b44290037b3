import type { Json } from "../../../adapters/node-protocol.js";
import type { ExecuteEvent } from "../../../history/events.js";
import type { Incarnation, NodeRecord, RecordedOperation } from "../../../history/history.js";
import { DEFAULT_GROUP, type Group, groupsIn } from "../../partitionable/view-graph.js";
import { type Counterexample, nodesOf, type View } from "../../property.js";

/** The calls of a history, with what the stack answered and where they ran. */

export interface Execution extends Pick<ExecuteEvent, "id" | "result" | "t"> {
  process: Incarnation;
  /** Its place among the marks of its process. */
  mark: number;
}

/** The stack's own word on a call, in time or not. */
export interface Answer {
  t: number;
  outcome: RecordedOperation["outcome"];
  result?: Json;
  reason?: string;
  /** How many marks the caller had by then. */
  marksBefore: number;
}

export interface CallRecord {
  operation: RecordedOperation;
  caller: Incarnation;
  isInternal: boolean;
  answer?: Answer;
  /** The stack or the harness has said that it never happens. */
  isVoid: boolean;
  executions: Execution[];
}

export function executionsOf(process: Incarnation, from = 0, until = process.marks.length): Execution[] {
  const executions: Execution[] = [];
  for (let mark = from; mark < until; mark++) {
    const { event } = process.marks[mark]!;
    if (event.type === "execute") executions.push({ id: event.id, result: event.result, t: event.t, process, mark });
  }
  return executions;
}

export function processesOf(nodes: NodeRecord[]): Incarnation[] {
  return nodes.flatMap(({ incarnations }) => incarnations);
}

export function serversAmong({ servers }: View, nodes: NodeRecord[]): NodeRecord[] {
  return servers ? nodes.filter(({ name }) => servers.includes(name)) : nodes;
}

/** The servers' group, if they report views. Any other group is the stack's own affair. */
export function serverGroupsIn(view: View): Group[] {
  return groupsIn(view).filter(({ name }) => name === DEFAULT_GROUP);
}

function recordOf(operation: RecordedOperation, node: NodeRecord): CallRecord {
  const { f, outcome, result, reason, completedAt, timedOut, incarnation, marksBefore = Infinity } = operation;
  const isAnswered = completedAt !== undefined && !timedOut;
  return {
    operation,
    caller: incarnation ? node.incarnations[incarnation - 1]! : node.latest,
    isInternal: f === "group-call",
    answer: isAnswered ? { t: completedAt, outcome, result, reason, marksBefore } : undefined,
    isVoid: outcome === "failed",
    executions: [],
  };
}

/** The variations of one view share its list of nodes. */
const known = new WeakMap<NodeRecord[], Map<string, CallRecord>>();

/** By id, and each caller's in the order of issue. */
export function callsIn({ nodes, operations }: View): Map<string, CallRecord> {
  if (known.has(nodes)) return known.get(nodes)!;
  const byName = new Map(nodes.map((node) => [node.name, node]));
  const calls = new Map(operations.map((one) => [one.id, recordOf(one, byName.get(one.node)!)]));
  for (const process of processesOf(nodes)) {
    for (const execution of executionsOf(process)) calls.get(execution.id)?.executions.push(execution);
    for (const [marksBefore, { event }] of process.marks.entries()) {
      if (event.type !== "late") continue;
      const call = calls.get(event.id);
      if (call?.caller !== process || call.answer) continue;
      call.answer = { ...event, marksBefore };
      call.isVoid ||= event.outcome === "failed";
    }
  }
  known.set(nodes, calls);
  return calls;
}

export function callsBy(view: View, clients: NodeRecord[]): CallRecord[] {
  return [...callsIn(view).values()].filter(({ caller }) => clients.includes(caller.node));
}

/** The replies to an internal call, by server. Undefined unless the result has that form. */
export function replySetOf(result: Json | undefined): Map<string, Json> | undefined {
  const isRecord = typeof result === "object" && result !== null && !Array.isArray(result);
  return isRecord ? new Map(Object.entries(result)) : undefined;
}

export function about(id: string, where: Incarnation[], message: string): Counterexample {
  return { message, nodes: nodesOf(where), ids: [id] };
}
