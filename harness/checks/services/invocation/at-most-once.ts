import { nameOf, type Property, plainId, type View } from "../../property.js";
import { about, callsIn, type Execution, executionsOf, processesOf } from "./call-records.js";

function flawIn(view: View, { id, process, t }: Execution, done: Set<string>): string | undefined {
  const call = callsIn(view).get(id);
  if (!call) return ", which nobody issued";
  if (view.servers && !view.servers.includes(process.node.name)) return ", though it is no server";
  if (done.has(id)) return " twice";
  // A call is stamped before it is sent, and an execution after it is read, so no delay can bring this about.
  if (t < call.operation.invokedAt) return ` before ${call.operation.node} issued it`;
  // With no answer, it was the harness that never sent it. A faulty client's word binds no server.
  const isRuledOut = call.isVoid && (!call.answer || view.correct.includes(call.caller.node));
  if (isRuledOut) return `, though it failed at ${call.operation.node}. A call that may yet run is "unknown"`;
  return undefined;
}

export const atMostOnce: Property = {
  kind: "safety",
  needs: ["executions"],
  holdsWhen: "A correct server executes a call at most once, only after it was issued, and not if it failed",
  check(view) {
    for (const process of processesOf(view.correct)) {
      const done = new Set<string>();
      for (const execution of executionsOf(process)) {
        const { id } = execution;
        const flaw = flawIn(view, execution, done);
        if (flaw) return about(id, [process], `${nameOf(process)} executed ${plainId(id)}${flaw}.`);
        done.add(id);
      }
    }
    return undefined;
  },
};
