import { writeSync } from "node:fs";
import { Halt } from "../environment.js";

function refuse(): never {
  throw new Halt("self-check failed: the output differs from its mirror");
}

/** Blocks until text is written, so that a slow reader slows the node down instead of filling its memory. */
export class BlockingOutput {
  constructor(
    private readonly fd: number,
    private readonly writeBytes: (fd: number, bytes: Buffer) => number = writeSync,
  ) {}

  /** Given a `mirror`, the same text made separately, it writes only if the two agree. */
  write(text: string, mirror?: string): void {
    const expected = mirror === undefined ? undefined : Buffer.from(mirror);
    let rest = Buffer.from(text);
    if (expected && expected.length !== rest.length) refuse();
    while (rest.length > 0) {
      try {
        // Nothing can check the bytes after this, so no step comes between the comparison and the write.
        const written = this.writeBytes(this.fd, expected?.subarray(-rest.length).compare(rest) ? refuse() : rest);
        // A flip in the runtime's stack can lose the count, and writing again would deliver twice.
        if (!(written > 0 && written <= rest.length)) throw new Halt("self-check failed: a write has no valid count");
        rest = rest.subarray(written);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
        // The descriptor was inherited in non-blocking mode: sleep for a millisecond.
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  }
}
