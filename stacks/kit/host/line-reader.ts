import type { LineToNode } from "../../../harness/adapters/node-protocol.js";

const ORPHAN_CHECK_MS = 250;

/** Reads the node protocol's lines from stdin, as many at a time as have come. */
export class LineReader {
  private partial = "";
  private orphanCheck: NodeJS.Timeout | undefined;
  private readonly parent = process.ppid;

  constructor(
    onLines: (lines: LineToNode[]) => void,
    private readonly onEnd: () => void,
  ) {
    process.stdin.setEncoding("utf8");
    process.stdin.on("data", (chunk: string) => {
      const lines = chunk.split("\n");
      lines[0] = this.partial + lines[0];
      this.partial = lines.pop()!;
      onLines(lines.filter((line) => line.trim() !== "").map((line) => JSON.parse(line) as LineToNode));
    });
    process.stdin.on("end", onEnd);
  }

  setOpen(open: boolean): void {
    clearInterval(this.orphanCheck);
    if (open) {
      process.stdin.resume();
      return;
    }
    process.stdin.pause();
    // The end of the input hides behind its unread lines, so a node that is held back watches its parent instead.
    this.orphanCheck = setInterval(() => {
      if (process.ppid !== this.parent) this.onEnd();
    }, ORPHAN_CHECK_MS);
  }
}
