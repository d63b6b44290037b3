import type { CustomProperty } from "failsilent";
import { processOf } from "../../../kit/checks/processes.js";
import { livesIn, outputIn } from "./stays.js";

/** A user outputs only lines whose author is present, and none from a view that it was never in. */
export default {
  name: "chat-no-replay",
  check(history) {
    const stays = livesIn(history).flat();
    const authors = new Map(history.broadcasts.map((line) => [line.id, processOf(line)]));
    const homes = new Map<string, string>();
    for (const stay of stays) {
      for (const id of outputIn(stay)) if (authors.get(id) === stay.process && !homes.has(id)) homes.set(id, stay.view);
    }
    for (const stay of stays) {
      const { process, view, members } = stay;
      for (const id of outputIn(stay)) {
        const [author, home] = [authors.get(id), homes.get(id) ?? view];
        const breach = (why: string) => ({
          message: `${process} output ${id} in the view ${view}, ${why}.`,
          ids: [id],
        });
        if (author && !members.includes(author)) return breach(`which does not have its author ${author}`);
        let past: typeof stay | undefined = stay;
        while (past && past.view !== home) past = past.previous;
        if (!past) return breach(`but it was said in the view ${home}, which ${process} had not been in`);
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
