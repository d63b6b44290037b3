const HEAD_BYTES = 256 << 10;
const TAIL_BYTES = 768 << 10;

/** A node's log. Of a flood it keeps the start, which shows the set-up, and the end, which shows the failure. */
export class CappedLog {
  readonly #head: Buffer[] = [];
  #headBytes = 0;
  #tail: Buffer[] = [];
  #tailBytes = 0;
  #droppedBytes = 0;

  append(chunk: Buffer): void {
    if (this.#headBytes < HEAD_BYTES) {
      this.#head.push(chunk);
      this.#headBytes += chunk.length;
      return;
    }
    this.#tail.push(chunk);
    this.#tailBytes += chunk.length;
    if (this.#tailBytes > 2 * TAIL_BYTES) this.#trim();
  }

  /** Adds a line of the harness's own. */
  remark(text: string): void {
    this.append(Buffer.from(`[failsilent] ${text}\n`));
  }

  get overflowed(): boolean {
    return this.#droppedBytes > 0 || this.#tailBytes > TAIL_BYTES;
  }

  text(): string {
    this.#trim();
    const gap = this.overflowed ? `\n[failsilent] ${this.#droppedBytes} bytes of the log are left out here\n` : "";
    return Buffer.concat([...this.#head, Buffer.from(gap), ...this.#tail]).toString();
  }

  /** The last few lines, for a message about a failure. */
  ending(): string {
    const lines = this.text().slice(-2000).split("\n");
    return lines
      .filter((line) => line.trim() !== "")
      .slice(-8)
      .join("\n");
  }

  #trim(): void {
    const excess = this.#tailBytes - TAIL_BYTES;
    if (excess <= 0) return;
    this.#tail = [Buffer.concat(this.#tail).subarray(excess)];
    this.#tailBytes = TAIL_BYTES;
    this.#droppedBytes += excess;
  }
}
