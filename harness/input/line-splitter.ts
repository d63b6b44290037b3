/** Cuts text that arrives in pieces into lines, and never holds more than `limit` characters of one. */
export class LineSplitter {
  readonly #limit: number;
  readonly #onLine: (line: string) => void;
  readonly #onTooLong: (start: string) => void;
  #unfinished = "";
  #skipping = false;

  constructor(limit: number, onLine: (line: string) => void, onTooLong: (start: string) => void) {
    this.#limit = limit;
    this.#onLine = onLine;
    this.#onTooLong = onTooLong;
  }

  push(text: string): void {
    let from = 0;
    for (let end = text.indexOf("\n"); end !== -1; end = text.indexOf("\n", from)) {
      const line = this.#unfinished + text.slice(from, end);
      this.#unfinished = "";
      from = end + 1;
      if (this.#skipping) this.#skipping = false;
      else if (line.length > this.#limit) this.#onTooLong(line.slice(0, 200));
      else this.#onLine(line);
    }
    if (this.#skipping) return;
    this.#unfinished += text.slice(from);
    if (this.#unfinished.length > this.#limit) {
      this.#skipping = true;
      this.#onTooLong(this.takeUnfinished().slice(0, 200));
    }
  }

  /** What came after the last line break. */
  takeUnfinished(): string {
    const rest = this.#unfinished;
    this.#unfinished = "";
    return rest;
  }
}
