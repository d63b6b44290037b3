// A frame on a stream: | length of all that follows (4) | type (1) | header check | body | content check |

import type { Packet } from "./codec.js";
import { MalformedInput } from "./malformed-input.js";
import type { Protection } from "./protection.js";

const PREFIX_BYTES = 4;
export const FRAME_TYPE_OFFSET = PREFIX_BYTES;

function headerBytes(protection: Protection): number {
  return PREFIX_BYTES + 1 + protection.header.bytes;
}

/** The body may come in parts, so that a layer can put its own header first without a further copy. */
export function encodeFrame(protection: Protection, code: number, ...body: Buffer[]): Buffer {
  let offset = headerBytes(protection);
  const size = body.reduce((sum, part) => sum + part.length, offset + protection.content.bytes);
  if (size - PREFIX_BYTES > protection.maxLength) {
    throw new RangeError(`a frame of ${size} bytes exceeds the limit of ${protection.maxLength}`);
  }
  const frame = Buffer.allocUnsafe(size);
  frame.writeUInt32BE(size - PREFIX_BYTES, 0);
  frame[FRAME_TYPE_OFFSET] = code;
  protection.header.sign(frame.subarray(0, offset));
  for (const part of body) {
    frame.set(part, offset);
    offset += part.length;
  }
  protection.content.sign(frame);
  return frame;
}

/** Cuts one connection's bytes into frames. After `MalformedInput` the boundaries are lost: close the connection. */
export class FrameReader {
  private chunks: Buffer[] = [];
  private buffered = 0;
  /** The size of the frame being read, once its header has been accepted. */
  private frameBytes: number | undefined;

  constructor(private readonly protection: Protection) {}

  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.buffered += chunk.length;
  }

  /** The next frame, or nothing if it is not complete yet. */
  next(): Packet | undefined {
    const bodyStart = headerBytes(this.protection);
    if (this.frameBytes === undefined) {
      if (this.buffered < bodyStart) return undefined;
      this.frameBytes = this.sizeFrom(this.peek(bodyStart));
    }
    if (this.buffered < this.frameBytes) return undefined;

    const frame = this.take(this.frameBytes);
    this.frameBytes = undefined;
    if (!this.protection.content.holds(frame)) throw new MalformedInput("a frame fails its checksum");
    return {
      code: frame[FRAME_TYPE_OFFSET]!,
      body: frame.subarray(bodyStart, frame.length - this.protection.content.bytes),
    };
  }

  private sizeFrom(header: Buffer): number {
    if (!this.protection.header.holds(header)) throw new MalformedInput("a frame's header fails its checksum");
    const length = header.readUInt32BE(0);
    const size = PREFIX_BYTES + length;
    if (size < header.length + this.protection.content.bytes || length > this.protection.maxLength) {
      throw new MalformedInput(`a frame has the impossible length ${length}`);
    }
    this.protection.allocate?.(length);
    return size;
  }

  /** Copies only when the bytes straddle chunks. */
  private peek(count: number): Buffer {
    const first = this.chunks[0]!;
    return first.length >= count ? first.subarray(0, count) : Buffer.concat(this.chunks, count);
  }

  private take(count: number): Buffer {
    const taken = this.peek(count);
    let spent = 0;
    let rest = count;
    while (rest > 0 && this.chunks[spent]!.length <= rest) rest -= this.chunks[spent++]!.length;
    if (spent > 0) this.chunks = this.chunks.slice(spent);
    if (rest > 0) this.chunks[0] = this.chunks[0]!.subarray(rest);
    this.buffered -= count;
    return taken;
  }
}
