import { writeSync } from "node:fs";
import { crc32 } from "node:zlib";
import type { LineFromNode } from "../../../harness/adapters/node-protocol.js";

/** Blocks until the text is written, so that a slow reader slows the node down instead of filling its memory. */
export function writeBlocking(fd: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(fd, bytes, written);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      // The descriptor was inherited in non-blocking mode: sleep for a millisecond.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** Writes the node protocol's lines, all those of one turn of the event loop together. */
export class LineWriter {
  private pending = "";

  constructor(private readonly fd: number) {}

  write(line: LineFromNode): void {
    if (this.pending === "") setImmediate(() => this.flush());
    this.pending += `${JSON.stringify(line)}\n`;
  }

  deliver(id: string, payload: Buffer): void {
    this.write({ type: "deliver", id, crc: crc32(payload) });
  }

  flush(): void {
    const text = this.pending;
    this.pending = "";
    writeBlocking(this.fd, text);
  }
}
