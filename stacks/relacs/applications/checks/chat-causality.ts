import type { CustomProperty } from "failsilent";
import { processOf } from "../../../kit/checks/processes.js";
import { livesIn, outputIn, type Stay } from "./stays.js";

/** For each line: the last line of each user that its author had said or output in the thread. These imply the rest. */
function causesIn(lives: Stay[][], authors: Map<string, string>): Map<string, string[]> {
  const causes = new Map<string, string[]>();
  for (const life of lives) {
    const threads = new Map<string, Map<string | undefined, string>>();
    for (const { kind, data } of life.flatMap(({ entries }) => entries)) {
      if (kind !== "said" && kind !== "output") continue;
      const latest = threads.get(data.thread) ?? new Map<string | undefined, string>();
      threads.set(data.thread, latest);
      if (kind === "said") causes.set(data.id, [...latest.values()]);
      const author = authors.get(data.id);
      if (kind === "said" || author !== life[0]!.process) latest.set(author, data.id);
    }
  }
  return causes;
}

/** A line comes after its causes in its thread. Only a cause from another view may be missing. */
export default {
  name: "chat-causality",
  check(history) {
    const lives = livesIn(history);
    const causes = causesIn(lives, new Map(history.broadcasts.map((line) => [line.id, processOf(line)])));
    const views = new Map(lives.flat().flatMap((stay) => Array.from(outputIn(stay), (id) => [id, stay.view])));
    for (const life of lives) {
      const ever = outputIn(...life);
      const before = new Set<string>();
      for (const stay of life) {
        const isOwed = (cause: string) => !before.has(cause) && (ever.has(cause) || views.get(cause) === stay.view);
        for (const id of outputIn(stay)) {
          const cause = causes.get(id)?.find(isOwed);
          if (cause) return { message: `${stay.process} output ${id} ahead of its cause ${cause}.`, ids: [cause, id] };
          before.add(id);
        }
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
