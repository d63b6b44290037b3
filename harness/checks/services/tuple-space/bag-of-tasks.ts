import { z } from "zod";
import type { Operation } from "../../../history/operation.js";
import { count, quote } from "../../../input/wording.js";
import type { Property } from "../../property.js";
import { witnessed } from "../answers.js";
import { argumentOf } from "./language.js";
import { Reading } from "./readings.js";

/** Each task leaves a result. Above the depth 0 it also leaves subtasks: those of "7" are "7.1", "7.2" and so on. */

export const MOST_SUBTASKS = 8;
export const MOST_DEPTH = 4;

const submission = z.object({
  task: z.string(),
  subtasks: z.int().min(0).max(MOST_SUBTASKS),
  depth: z.int().min(0).max(MOST_DEPTH),
});

const names = z.array(z.string());
export const bag = new Reading(
  "tasks",
  z.object({ results: names, pending: names }),
  'two lists of names, "results" and "pending"',
);

interface Task {
  name: string;
  subtasks: Task[];
}

function taskOf(operation: Operation): Task {
  const root = argumentOf(operation, submission, 'a task, such as { "task": "7", "subtasks": 2, "depth": 1 }');
  const grow = (name: string, depth: number): Task => ({
    name,
    subtasks: Array.from({ length: depth > 0 ? root.subtasks : 0 }, (_, at) => grow(`${name}.${at + 1}`, depth - 1)),
  });
  return grow(root.task, root.depth);
}

const namesIn = ({ name, subtasks }: Task): string[] => [name, ...subtasks.flatMap(namesIn)];

function submissionsIn(operations: Operation[]): Operation[] {
  return operations.filter(({ f, outcome }) => f === "submit" && outcome !== "failed");
}

/** The tasks that are due and have no result. The subtasks of such a task are not counted as well. */
export function lostTasks(operations: Operation[], results: string[]): string[] {
  const done = new Set(results);
  const lostIn = ({ name, subtasks }: Task): string[] => (done.has(name) ? subtasks.flatMap(lostIn) : [name]);
  return submissionsIn(operations).flatMap((operation) => {
    const task = taskOf(operation);
    return operation.outcome === "ok" || namesIn(task).some((name) => done.has(name)) ? lostIn(task) : [];
  });
}

export function doubledTasks(results: string[]): string[] {
  const seen = new Set<string>();
  return [...new Set(results.filter((name) => seen.size === seen.add(name).size))];
}

const some = (tasks: string[]): string => `${count(tasks.length, "task")}, first ${quote(tasks[0]!)}`;

export const taskUniqueness: Property = {
  kind: "safety",
  holdsWhen: "No task or subtask has two results, and each result is of a task that was submitted",
  check(view) {
    const submittedAt = new Map(
      submissionsIn(witnessed(view)).flatMap((each) => namesIn(taskOf(each)).map((name) => [name, each.invokedAt])),
    );
    return bag.checkAll(view, ({ results }, read) => {
      const doubled = doubledTasks(results);
      if (doubled.length > 0) return `has more than one result for ${some(doubled)}`;
      const invented = results.find((name) => (submittedAt.get(name) ?? Infinity) > read.completedAt!);
      return invented === undefined ? undefined : `has a result for ${quote(invented)}, which nobody had submitted`;
    });
  },
};

export const taskCompletion: Property = {
  kind: "liveness",
  holdsWhen: "In the end each acknowledged task and each of its subtasks has a result, and none is pending",
  check(view) {
    const operations = witnessed(view);
    return bag.checkFinal(view, ({ results, pending }) => {
      const lost = lostTasks(operations, results);
      if (lost.length > 0) return `has no result for ${some(lost)}`;
      return pending.length > 0 ? `shows as still pending ${some(pending)}` : undefined;
    });
  },
};
