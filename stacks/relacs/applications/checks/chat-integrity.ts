import type { CustomProperty } from "failsilent";
import { mayOutrunOthers } from "../../../kit/checks/processes.js";
import { livesIn, recorded } from "./stays.js";

/** A user outputs a line at most once, and only with the thread and the text that it was said with. */
export default {
  name: "chat-integrity",
  check(history) {
    const lives = livesIn(history);
    const authors = new Map(history.broadcasts.map(({ id, node }) => [id, node]));
    const said = new Map(recorded(lives.flat(), "said").map((line) => [line.id, line]));
    const last = history.records.filter((record) => record.kind === "output" && mayOutrunOthers(history, record));
    const owesLine = (id: string, author: string): boolean =>
      history.witnesses.includes(author) && !last.some(({ data }) => (data as { id: string }).id === id);
    for (const life of lives) {
      const seen = new Set<string>();
      for (const { id, thread, digest } of recorded(life, "output")) {
        const breach = (how: string) => ({ message: `${life[0]!.process} output ${id}${how}.`, ids: [id] });
        if (seen.has(id)) return breach(" twice");
        seen.add(id);
        const [author, line] = [authors.get(id), said.get(id)];
        if (!author || (!line && owesLine(id, author))) return breach(", which nobody said");
        if (line && line.thread !== thread) return breach(` in the thread ${thread}, and not in ${line.thread}`);
        if (line && line.digest !== digest) return breach(" with another text than was said");
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
