import type { Fault, Schedule } from "../../../stacks/kit/simulator/schedule.js";
import { calling, jgroup, losing, scenario, split } from "./jgroup.js";
import type { Defect } from "./planted-defect.js";

const INTERNAL = "jgroup/invocation/internal-calls.ts";
const EXTERNAL = "jgroup/invocation/external-calls.ts";
const STUB = "jgroup/invocation/stub.ts";
const REPLICA = "jgroup/registry/replica.ts";

const crash = (node: number, at: number): Fault => ({ type: "crash", node, at });
const warmUp = calling("call", [3, 4], 400, 2);

/** n4's call runs on its side of a partition, and no reply gets through until the sides have merged. */
export const retryAcrossMerge = scenario(
  [...warmUp, ...calling("call", [3], 1490)],
  [split(500, 1000, [0, 3], [1, 2, 4]), losing("reply", 0, 1200, 1)],
);

/** n2's result never reaches n1, and the view ends as n3 dies. */
export const lostResult = scenario(calling("group-call", [0], 500), [losing("result", 1, 400), crash(2, 600)]);

/** n4's stub knows n1 alone, which dies after n2 has joined. */
export const turnover = scenario(warmUp, [{ type: "join", node: 1, at: 600 }, crash(0, 900)], { members: [0] });

/** n2 unbinds while n3 is cut off. Its lease outlasts the partition. */
const unbindApart = [split(500, 1000, [0, 1, 3, 4], [2]), { type: "leave", node: 1, at: 1000 } as const];
const longLeases = { params: { leaseMs: 2400 }, settleMs: 3000 };

/** Then n1 dies with its update unsent, so that the next view has no newcomer. */
export const interruptedUpdate = scenario(
  warmUp,
  [...unbindApart, { ...crash(0, 1500), when: { node: 0, code: jgroup.code("data"), skip: 0 } }],
  longLeases,
);

export const DEFECTS: Record<string, Defect & { breaks: string; schedule: Schedule }> = {
  "a new number for each retry": {
    file: STUB,
    replace: 'if (call.proxy !== undefined) this.client.count?.("retries");',
    by: "if (call.proxy !== undefined) return this.window.end(number), this.window.add({ ...call, proxy: undefined });",
    breaks: "integrity",
    schedule: scenario(calling("call", [3], 500), [losing("reply", 0, 400, 1)]),
  },
  "one reply cache for all clients": {
    file: EXTERNAL,
    replace: "this.server.execute(argument) : this.table.replies.get(caller, number)",
    by: "this.server.execute(argument) : this.table.replies.outcomes.find((one) => one.number === number)?.result",
    breaks: "correct-result",
    schedule: scenario(warmUp.map((call, index) => ({ ...call, at: 400 + 50 * index }))),
  },
  "replies made up for silent members": {
    file: INTERNAL,
    replace: "const { self } = this.server.env;",
    by: `const { self } = this.server.env;
      for (const [, call] of this.window.underWay)
        for (const member of this.silentOn(call)) call.replies.set(member, call.replies.get(self));`,
    breaks: "reply-validity",
    schedule: scenario(calling("group-call", [0], 510), [crash(2, 500)]),
  },
  "a stub that never gives up": {
    file: STUB,
    replace: "env.now() >= call.deadline",
    by: "false",
    breaks: "termination",
    schedule: scenario([...warmUp, ...calling("call", [3], 600)], [split(500, undefined, [0, 1, 2, 4], [3])], {
      params: { giveUpMs: 500 },
    }),
  },
  "a stub that is never refreshed": {
    file: STUB,
    replace: "if (this.isRefreshing) return;",
    by: "if (this.isRefreshing || this.servers.length > 0) return;",
    breaks: "availability",
    schedule: turnover,
  },
  "calls that stay behind a window that has opened": {
    file: "jgroup/invocation/call-window.ts",
    replace: "this.open.delete(number);\n    this.admit();",
    by: "this.open.delete(number);",
    breaks: "self-completion",
    schedule: scenario(calling("group-call", [0], 500, 40, 0)),
  },
  "no results in a change of view": {
    file: INTERNAL,
    replace: "return this.kept.outcomes;",
    by: "return [];",
    breaks: "reply-coverage",
    schedule: lostResult,
  },
  "a reply set that does not wait for the last member": {
    file: INTERNAL,
    replace: "this.silentOn(call).length === 0",
    by: "this.silentOn(call).length <= 1",
    breaks: "reply-completeness",
    schedule: scenario(calling("group-call", [0], 500)),
  },
  "an open call that is multicast again in the next view": {
    file: INTERNAL,
    replace: "if (call.replies.has(self)) this.finish(number, call);",
    by: 'this.server.multicast({ type: "internal", caller: self, number, floor: 0, argument: call.argument });',
    breaks: "same-view-delivery",
    schedule: lostResult,
  },
  "duplicate tables that are not exchanged": {
    file: "jgroup/invocation/server.ts",
    replace: "this.external.table.merge(handovers);",
    by: "",
    breaks: "delivery-liveness",
    schedule: retryAcrossMerge,
  },
  // n3 gets n1's multicast late, after n2's of the client's next call.
  "calls forgotten without the members' promises": {
    file: EXTERNAL,
    replace: "if (table.isNew(caller, number))",
    by: "if (table.isNew(caller, number) && !table.hasEnded(caller, number))",
    breaks: "strong-view-synchrony",
    schedule: scenario(
      [...warmUp, ...calling("call", [3], 510, 2)],
      [
        { type: "cut", links: [[0, 2]], only: "streams", at: 500, forMs: 200 },
        losing("reply", 0, 515, 1),
        crash(1, 1200),
      ],
    ),
  },
  "leases that end by one replica's clock": {
    file: REPLICA,
    replace: 'this.invoke({ method: "expire", binding: { ...binding, bound: false } })',
    by: 'this.execute(JSON.stringify({ method: "expire", binding: { ...binding, bound: false } }))',
    breaks: "registry-agreement",
    schedule: scenario(warmUp, [split(500, 2000, [0, 1, 3, 4], [2])]),
  },
  "a bind that registers all first members": {
    file: REPLICA,
    replace: "this.add(call.binding);",
    by: "for (const server of this.env.firstMembers) this.add({ ...call.binding, server });",
    breaks: "registry-confinement",
    schedule: scenario(warmUp, [split(0, undefined, [0, 1, 3], [2, 4])]),
  },
  "no tombstones": {
    file: REPLICA,
    replace: "if (this.table.add(binding))",
    by: "if (binding.bound ? this.table.add(binding) : this.table.latest.delete(keyOf(binding)))",
    breaks: "registry-removal",
    schedule: scenario(warmUp, unbindApart, longLeases),
  },
  "a reconciliation that does not start again": {
    file: REPLICA,
    replace: "equals[0] === self &&",
    by: "equals[0] === self && view.predecessors.length > 1 &&",
    breaks: "registry-convergence",
    schedule: interruptedUpdate,
  },
  "no successor for the replica that watches the leases": {
    file: REPLICA,
    replace: "this.watchesLeases = view.members[0] === self;",
    by: "this.watchesLeases = self === 0;",
    breaks: "registry-expiry",
    schedule: scenario(warmUp, [crash(0, 500)]),
  },
};
