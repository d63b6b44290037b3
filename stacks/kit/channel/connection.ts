import type { Environment, Stream, StreamHandler } from "../environment.js";
import type { Packet } from "../wire/codec.js";
import { encodeFrame, FrameReader } from "../wire/frames.js";
import { MalformedInput } from "../wire/malformed-input.js";
import type { Protection } from "../wire/protection.js";
import { type LinkMessage, linkCodec } from "./link-messages.js";

/** Frames over one stream. Bad input, found here or by `onFrame`, is reported and ends the connection. */
export class Connection implements StreamHandler {
  private readonly reader: FrameReader;
  private readonly stream: Stream;
  private closed = false;

  constructor(
    private readonly env: Environment,
    private readonly protection: Protection,
    open: (handler: StreamHandler) => Stream,
    private readonly onFrame: (frame: Packet) => void,
    private readonly onMalformed: (error: MalformedInput) => void,
  ) {
    this.reader = new FrameReader(protection);
    this.stream = open(this);
  }

  get isOpen(): boolean {
    return !this.closed;
  }

  sendFrame(code: number, ...body: Buffer[]): void {
    if (!this.closed) this.stream.write(encodeFrame(this.protection, code, ...body));
  }

  sendLinkMessage(message: LinkMessage): void {
    const { code, body } = linkCodec.encode(message);
    this.sendFrame(code, body);
  }

  close(): void {
    if (!this.closed) this.stream.close();
    this.closed = true;
  }

  onData(bytes: Buffer): void {
    this.reader.push(bytes);
    try {
      while (!this.closed) {
        const frame = this.reader.next();
        if (!frame) return;
        this.onFrame(frame);
      }
    } catch (error) {
      if (!(error instanceof MalformedInput)) throw error;
      this.env.detected(`closed a connection: ${error.message}`);
      this.close();
      this.onMalformed(error);
    }
  }

  onClose(): void {
    this.closed = true;
  }
}
