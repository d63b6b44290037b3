import { type Formal, MAIN, type Pattern, SCRATCH, type Scratch, type Statement, type Step } from "../statement.js";
import { type Host, insist } from "./host.js";

// Divide and conquer. A task is ["task", name, subtasks, depth, workMs], and leaves ["result", name].

type Task = [name: string, subtasks: number, depth: number, workMs: number];

const FIELDS: Formal[] = [
  { any: "string", as: "name" },
  { any: "number", as: "subtasks" },
  { any: "number", as: "depth" },
  { any: "number", as: "workMs" },
];
const BOUND_FIELDS = FIELDS.map(({ as }) => ({ variable: as! }));

export const TASK: Pattern = ["task", ...FIELDS];
/** A task in progress, with the host that has it. */
export const MARKER: Pattern = ["doing", { any: "string" }, ...FIELDS];
export const RESULT: Pattern = ["result", { any: "string" }];

/** Puts one of the failed host's tasks back into the bag, if it has any left. */
export function taskRecovery(failed: string): Statement {
  const body: Step[] = [{ op: "out", tuple: ["task", ...BOUND_FIELDS] }];
  return [{ guard: { op: "inp", pattern: ["doing", failed, ...FIELDS] }, body }];
}

export class Worker {
  constructor(private readonly host: Host) {}

  takeTask(): void {
    const { host } = this;
    const body: Step[] = host.recovers ? [{ op: "out", tuple: ["doing", host.name, ...BOUND_FIELDS] }] : [];
    insist(host, [{ guard: { op: "in", pattern: TASK }, body }], ({ tuples }) => {
      const task = tuples[0]!.slice(1) as Task;
      host.env.after(task[3], () => this.onComputed(task));
    });
  }

  private onComputed(task: Task): void {
    const [name, subtasks, depth, workMs] = task;
    const scratch: Scratch = { tuples: [] };
    const children = Array.from({ length: depth > 0 ? subtasks : 0 }, (_, at) => `${name}.${at + 1}`);
    const tuples = [...children.map((child) => ["task", child, subtasks, depth - 1, workMs]), ["result", name]];
    const body = tuples.map((tuple): Step => ({ op: "out", tuple, space: SCRATCH }));
    insist(this.host, [{ body }], () => this.publish(task, scratch), scratch);
  }

  /** If a monitor has taken the marker, the task is back in the bag: the statement aborts, and the work is dropped. */
  private publish(task: Task, scratch: Scratch): void {
    const { linda, name, recovers } = this.host;
    const unmark: Step[] = recovers ? [{ op: "in", pattern: ["doing", name, ...task] }] : [];
    linda.run([{ body: [{ op: "move", from: SCRATCH, to: MAIN }, ...unmark] }], () => this.takeTask(), scratch);
  }
}
