import type { History } from "../../../history/history.js";
import type { Operation } from "../../../history/operation.js";
import { rolesOf } from "../../roles.js";
import { madeAt } from "../answers.js";
import { bag, doubledTasks, lostTasks } from "./bag-of-tasks.js";
import { counterTuples } from "./counter.js";

type Losses = Record<`${"tasks" | "counters"}_${"lost" | "doubled"}`, number | null>;

/**
 * What the programs on a tuple space lost or doubled, by the last final read. Null without such a read, and also where
 * the program's liveness property is not claimed: the trial then ends without waiting for the work that is under way.
 */
export function tupleLosses(history: History): Losses {
  const { header, operations, closedAt = Infinity, cutShort } = history;
  // A node that is faulty or cut off may have any state.
  const reads = (): Operation[] => madeAt(rolesOf(history).connectivity.connected, operations);
  const waitsFor = (claim: string): boolean =>
    header?.service === "tuple-space" && !cutShort && header.claims?.includes(claim) === true;
  const results = waitsFor("task-completion") ? bag.contents(reads(), closedAt).at(-1)?.results : undefined;
  const counters = waitsFor("counter-survival") ? counterTuples.contents(reads(), closedAt).at(-1) : undefined;
  return {
    tasks_lost: results ? lostTasks(operations, results).length : null,
    tasks_doubled: results ? doubledTasks(results).length : null,
    counters_lost: counters ? Math.max(0, 1 - counters.length) : null,
    counters_doubled: counters ? Math.max(0, counters.length - 1) : null,
  };
}
