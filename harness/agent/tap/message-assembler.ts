import type { Framing } from "../../campaign/manifest-schema.js";
import { type Boundaries, boundariesOf } from "./framing.js";

/** A damaged sender may announce any length. Past this, the rest of that message passes as plain bytes. */
const MAX_MESSAGE_BYTES = 16 << 20;

export interface AssemblerOutput {
  /** Whether whole messages are wanted just now. */
  wantsMessages(): boolean;
  message(bytes: Buffer): void;
  /** Bytes that pass as they came. */
  plain(bytes: Buffer): void;
}

/** Splits a stream into messages while a rule wants them, and otherwise only keeps its place in the stream. */
export class MessageAssembler {
  readonly #boundaries: Boundaries;
  readonly #output: AssemblerOutput;
  #parts: Buffer[] = [];
  #partBytes = 0;
  /** The start of the current message has already gone out, so no rule may touch its rest. */
  #passing = false;

  constructor(framing: Framing, output: AssemblerOutput) {
    this.#boundaries = boundariesOf(framing);
    this.#output = output;
  }

  push(chunk: Buffer): void {
    let at = 0;
    while (at < chunk.length && this.#output.wantsMessages()) {
      const end = this.#boundaries.nextEnd(chunk, at);
      const part = chunk.subarray(at, end === -1 ? chunk.length : end);
      at += part.length;
      if (this.#passing) this.#output.plain(part);
      else if (end === -1) this.#keep(part);
      else this.#output.message(this.#parts.length === 0 ? part : Buffer.concat([...this.#takeParts(), part]));
      if (end !== -1) this.#passing = false;
    }
    if (at === chunk.length) return;
    this.release();
    this.#output.plain(at === 0 ? chunk : chunk.subarray(at));
    while (at !== -1 && at < chunk.length) at = this.#boundaries.nextEnd(chunk, at);
    this.#passing = at === -1;
  }

  /** Lets an unfinished message go on as plain bytes. */
  release(): void {
    if (this.#parts.length === 0) return;
    this.#passing = true;
    for (const part of this.#takeParts()) this.#output.plain(part);
  }

  #keep(part: Buffer): void {
    this.#parts.push(part);
    this.#partBytes += part.length;
    if (this.#partBytes > MAX_MESSAGE_BYTES) this.release();
  }

  #takeParts(): Buffer[] {
    const parts = this.#parts;
    this.#parts = [];
    this.#partBytes = 0;
    return parts;
  }
}
