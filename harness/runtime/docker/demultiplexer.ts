const HEADER_BYTES = 8;
const STDOUT = 1;

/** Splits the engine's attach stream into stdout and stderr. A chunk may end anywhere, also inside a frame's header. */
export class Demultiplexer {
  readonly #onStdout: (bytes: Buffer) => void;
  readonly #onStderr: (bytes: Buffer) => void;
  readonly #header = Buffer.alloc(HEADER_BYTES);
  #headerBytes = 0;
  #bodyBytesLeft = 0;

  constructor(onStdout: (bytes: Buffer) => void, onStderr: (bytes: Buffer) => void) {
    this.#onStdout = onStdout;
    this.#onStderr = onStderr;
  }

  push(chunk: Buffer): void {
    for (let at = 0; at < chunk.length; ) {
      if (this.#bodyBytesLeft > 0) {
        const body = chunk.subarray(at, at + this.#bodyBytesLeft);
        at += body.length;
        this.#bodyBytesLeft -= body.length;
        (this.#header[0] === STDOUT ? this.#onStdout : this.#onStderr)(body);
        continue;
      }
      const copied = chunk.copy(this.#header, this.#headerBytes, at);
      at += copied;
      this.#headerBytes = (this.#headerBytes + copied) % HEADER_BYTES;
      if (this.#headerBytes === 0) this.#bodyBytesLeft = this.#header.readUInt32BE(4);
    }
  }
}
