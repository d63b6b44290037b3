import type { Fault, Schedule } from "../../../stacks/kit/simulator/schedule.js";
import { linda, scheduleOf, steadyCalls } from "./ft-linda.js";
import type { Defect } from "./planted-defect.js";

const crash = (node: number, at: number, forMs?: number): Fault => ({ type: "crash", node, at, forMs });
const probes = { out: 3, inp: 3, rdp: 2, list: 2, join: 2, batch: 1 };

const tuples = (faults: Fault[] = []): Schedule =>
  scheduleOf({ calls: steadyCalls({ mix: probes, keys: 1 }, 40, 30), faults });
/** n1 dies with a task in hand, and further tasks come after its removal. */
const tasks = scheduleOf({
  calls: steadyCalls({ mix: { submit: 1 }, work: "100ms" }, 6, 200, [1, 2]),
  faults: [crash(0, 100)],
});

const execution = "ft-linda/execute.ts";
const replica = "ft-linda/tuple-replica.ts";
const split = {
  file: "ft-linda/ft-linda.ts",
  replace: '"ft-linda": { isAtomic: true',
  by: '"ft-linda": { isAtomic: false',
};

export const lindaDefects: Record<string, Defect & { breaks: string; schedule: Schedule }> = {
  "a withdrawal that leaves its tuple": {
    file: execution,
    replace: 'op === "in" || op === "inp"',
    by: 'op === "in"',
    breaks: "tuple-stability",
    schedule: tuples(),
  },
  "an abort that keeps the effects so far": {
    file: execution,
    replace: "return { outcome: { refused",
    by: "draft.commit(); return { outcome: { refused",
    breaks: "tuple-stability",
    schedule: scheduleOf({ calls: steadyCalls({ mix: { out: 1, join: 2 }, keys: 1 }, 20, 30) }),
  },
  "an answer before the other replicas have the statement": {
    file: "consul/total-order.ts",
    replace: "numberOf(operation) <= this.graph.stableCount(operation.sender)",
    by: "true",
    breaks: "counter-integrity",
    schedule: scheduleOf({
      calls: { ...steadyCalls({ mix: { increment: 1 } }, 0, 0), load: [{ at: 100, node: 0, f: "increment" }] },
      faults: [{ type: "drop", at: 90, node: 0, port: "peer", code: linda.code("data"), count: 1000 }, crash(0, 200)],
    }),
  },
  "statements that run step by step": {
    ...split,
    breaks: "statement-atomicity",
    schedule: scheduleOf({ calls: steadyCalls({ mix: { batch: 1, list: 1 }, keys: 2 }, 12, 10) }),
  },
  "a search that gives up at the first tuple that does not fit": {
    file: "ft-linda/draft.ts",
    replace: "if (!this.withdrawn.has(entry) && fits(entry)) yield entry;",
    by: "if (!this.withdrawn.has(entry) && fits(entry)) yield entry; else return;",
    breaks: "strong-probes",
    schedule: tuples(),
  },
  "the newest match": {
    file: execution,
    replace: "this.draft.matches(space, templateOf(pattern, this.bindings)).next().value",
    by: "[...this.draft.matches(space, templateOf(pattern, this.bindings))].at(-1)",
    breaks: "oldest-match",
    schedule: tuples(),
  },
  "a disjunction that takes its first branch with a match": {
    file: execution,
    replace: ".sort((a, b) => a.match!.serial - b.match!.serial)",
    by: "",
    breaks: "linearizability",
    schedule: scheduleOf({ calls: steadyCalls({ mix: { out: 2, either: 1 }, keys: 1 }, 20, 50) }),
  },
  "a snapshot in the wrong order": {
    file: replica,
    replace: "entries: spaces.entries",
    by: "entries: spaces.entries.reverse()",
    breaks: "replica-agreement",
    schedule: scheduleOf({ calls: steadyCalls({ mix: { out: 1 }, keys: 1 }, 5, 10), faults: [crash(0, 200, 10)] }),
  },
  "a snapshot without the parked statements": {
    file: replica,
    replace: "this.parked = state.parked;",
    by: "",
    breaks: "equal-states",
    schedule: tuples([crash(0, 200, 10)]),
  },
  "one failure tuple for two failures": {
    file: replica,
    replace: "const host of failed)",
    by: "const host of failed.slice(0, 1))",
    breaks: "failure-notification",
    schedule: tuples([crash(0, 200), crash(1, 200)]),
  },
  "a failure tuple for the wrong host": {
    file: replica,
    replace: "this.env.nodes[host]!",
    by: "this.env.nodes[host + 1]!",
    breaks: "failure-accuracy",
    schedule: tuples([crash(0, 200)]),
  },
  "a dead host's statements left parked": {
    file: replica,
    replace: "!failed.includes(host)",
    by: "true",
    breaks: "task-completion",
    schedule: scheduleOf({
      calls: steadyCalls({ mix: { submit: 1 } }, 2, 800, [1, 2]),
      faults: [crash(0, 500)],
    }),
  },
  "monitors that put nothing back": {
    file: "ft-linda/ft-linda.ts",
    replace: "[taskRecovery, counterRecovery]",
    by: "[]",
    breaks: "task-completion",
    schedule: tasks,
  },
  "a worker that leaves its marker": {
    file: "ft-linda/programs/bag-of-tasks.ts",
    replace: ", ...unmark]",
    by: "]",
    breaks: "task-uniqueness",
    schedule: { ...tasks, faults: [crash(0, 600)] },
  },
  "an increment in several steps": {
    ...split,
    breaks: "counter-survival",
    schedule: scheduleOf({
      calls: { ...steadyCalls({ mix: { increment: 1 } }, 0, 0), load: [{ at: 100, node: 0, f: "increment" }] },
      // It has sent its withdrawal to both peers, and is about to send its marker.
      faults: [{ ...crash(0, 99), when: { node: 0, port: "peer", code: linda.code("data"), skip: 2 } }],
    }),
  },
};
