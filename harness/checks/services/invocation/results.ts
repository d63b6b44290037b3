import { crc32 } from "node:zlib";
import type { Json } from "../../../adapters/node-protocol.js";
import { describeValue } from "../../linearizability/describe-operation.js";
import { sameValue } from "../../linearizability/identity.js";
import { type Counterexample, mayOutrunOthers, nameOf, type Property, plainId, type View } from "../../property.js";
import {
  about,
  type CallRecord,
  callsBy,
  callsIn,
  type Execution,
  executionsOf,
  processesOf,
  replySetOf,
} from "./call-records.js";

/** One value that a client got. Only a reply set says from whom. */
interface Reply {
  call: CallRecord;
  value: Json | undefined;
  server?: string;
}

function repliesTo(call: CallRecord): Reply[] {
  if (call.answer?.outcome !== "ok") return [];
  const { result } = call.answer;
  const set = call.isInternal ? replySetOf(result) : undefined;
  // A server can always answer itself, unless it leaves the group.
  const isHollow = set?.size === 0 && !call.caller.marks.some(({ event }) => event.type === "leave");
  return set && !isHollow ? [...set].map(([server, value]) => ({ call, value, server })) : [{ call, value: result }];
}

/** The first reply at a correct client that has a flaw. */
function findReply(view: View, flawOf: (reply: Reply) => string | undefined): Counterexample | undefined {
  for (const reply of callsBy(view, view.correct).flatMap(repliesTo)) {
    const flaw = flawOf(reply);
    if (!flaw) continue;
    const { caller, operation } = reply.call;
    const from = reply.server === undefined ? "" : ` from ${plainId(reply.server)}`;
    const got = `${nameOf(caller)} got ${describeValue(reply.value)}${from} for ${plainId(operation.id)}`;
    return about(operation.id, [caller], `${got}, ${flaw}.`);
  }
  return undefined;
}

/** Without `place`, any will do for a numbered call. */
function whyWrong({ operation }: CallRecord, value: Json | undefined, place?: number): string | undefined {
  const checksum = crc32(String(operation.value));
  if (operation.f !== "numbered-call") return value === checksum ? undefined : `but the result is ${checksum}`;
  const given = Array.isArray(value) && Number.isInteger(value[1]) && (value[1] as number) > 0 ? value[1] : undefined;
  const number = place ?? given ?? "N";
  const isRight = number !== "N" && sameValue(value, [checksum, number]);
  return isRight ? undefined : `but the result is [${checksum},${number}]`;
}

function findMiscalculation(view: View): Counterexample | undefined {
  for (const process of processesOf(view.correct)) {
    for (const [at, { id, result }] of executionsOf(process).entries()) {
      const call = callsIn(view).get(id);
      if (!call || !view.correct.includes(call.caller.node)) continue;
      // After a restart, a server may go on counting from a state that it saved or was sent.
      const flaw = whyWrong(call, result, process.number === 1 ? at + 1 : undefined);
      if (flaw)
        return about(
          id,
          [process],
          `${nameOf(process)} computed ${describeValue(result)} for ${plainId(id)}, ${flaw}.`,
        );
    }
  }
  return undefined;
}

export const correctResult: Property = {
  kind: "safety",
  holdsWhen: "Each value that a correct client gets, or that a correct server computes for it, is the method's result",
  check: (view) =>
    findMiscalculation(view) ??
    findReply(view, ({ call, value, server }) =>
      call.isInternal && server === undefined ? "which is no set of replies by server" : whyWrong(call, value),
    ),
};

/** The lines of two nodes are read in any order, so only the caller's own execution can be shown to come too late. */
function mayPrecede({ process, mark }: Execution, { caller, answer }: CallRecord): boolean {
  return process !== caller || mark < answer!.marksBefore;
}

export const replyValidity: Property = {
  kind: "safety",
  needs: ["executions"],
  holdsWhen: "Each value that a correct client gets is the result of an earlier execution of that call",
  check: (view) =>
    findReply(view, ({ call, value, server }) => {
      if (mayOutrunOthers(view, call.answer!)) return undefined;
      const runs = call.executions.filter(
        (run) => (server === undefined || server === run.process.node.name) && mayPrecede(run, call),
      );
      if (runs.some(({ result }) => sameValue(result, value))) return undefined;
      const who = server === undefined ? "no server had" : "that server had not";
      return `but ${who} ${runs.length === 0 ? "executed the call" : "computed that"}`;
    }),
};

export const replyAgreement: Property = {
  kind: "safety",
  needs: ["executions"],
  holdsWhen: "Each value that a correct client gets is what every correct server that executes the call computes",
  check: (view) =>
    findReply(view, ({ call, value }) => {
      const other = call.executions.find(
        ({ process, result }) => view.correct.includes(process.node) && !sameValue(result, value),
      );
      return other && `but ${nameOf(other.process)} computed ${describeValue(other.result)}`;
    }),
};
