import { now } from "../clock.js";
import type { BitPlace } from "./bit-flip.js";
import type { Sent } from "./transit.js";

/**
 * The tap cannot see a send-to-all, only frames on separate links, and each may carry its link's sequence number,
 * acknowledgement and checksum. So copies are told by likeness: the same port, type and length, nearly the same bytes,
 * and nearly the same time.
 */
const MAX_DIFFERING_BYTES = 16;
const MAX_APART_MS = 250;
const MAX_KEPT = 256;
const MAX_KEPT_BYTES = 32 << 20;

/** The number of bytes in which two copies differ, or undefined if they are different messages. */
function differenceBetween(one: Sent, other: Sent): number | undefined {
  const { length } = one.bytes;
  if (one.port.name !== other.port.name || one.type !== other.type || length !== other.bytes.length) return undefined;
  let differing = 0;
  for (let at = 0; at < length; at++) {
    if (one.bytes[at] !== other.bytes[at] && ++differing > MAX_DIFFERING_BYTES) return undefined;
  }
  return differing;
}

/** The last few messages, each with a note. */
class Recent<Note> {
  readonly #entries: { sent: Sent; note: Note; at: number }[] = [];
  #bytes = 0;

  add(sent: Sent, note: Note): void {
    this.#entries.push({ sent, note, at: now() });
    this.#bytes += sent.bytes.length;
    while (this.#entries.length > MAX_KEPT || this.#bytes > MAX_KEPT_BYTES) this.#forgetOldest();
  }

  /** Oldest first. */
  get entries(): readonly { sent: Sent; note: Note }[] {
    while (this.#entries.length > 0 && this.#entries[0]!.at < now() - MAX_APART_MS) this.#forgetOldest();
    return this.#entries;
  }

  #forgetOldest(): void {
    this.#bytes -= this.#entries.shift()!.sent.bytes.length;
  }
}

/** What a node has sent of late. A fault that starts halfway through a send-to-all must wait for the next. */
export class SentLately {
  readonly #recent = new Recent<void>();

  add(sent: Sent): void {
    this.#recent.add(sent);
  }

  /** It counts, because a node may send the same bytes again and again, as in a heartbeat. */
  hasLetCopyPass(sent: Sent, isReceiver: (node: string) => boolean): boolean {
    const counts = new Map<string, number>();
    for (const { sent: earlier } of this.#recent.entries) {
      if (!isReceiver(earlier.to) || differenceBetween(earlier, sent) === undefined) continue;
      counts.set(earlier.to, (counts.get(earlier.to) ?? 0) + 1);
    }
    return Math.max(0, ...counts.values()) > (counts.get(sent.to) ?? 0);
  }
}

/** Corrupted messages whose copies for other receivers may yet come. */
export class AwaitedCopies {
  readonly #originals = new Recent<{ place: BitPlace; served: Set<string> }>();

  get isEmpty(): boolean {
    return this.#originals.entries.length === 0;
  }

  expect(original: Sent, place: BitPlace): void {
    this.#originals.add(original, { place, served: new Set([original.to]) });
  }

  /** The bit to flip, if this is a copy. Each receiver has one copy at most, so a retransmission is none. */
  claim(sent: Sent): { place: BitPlace; differing: number } | undefined {
    for (const { sent: original, note } of this.#originals.entries) {
      const differing = note.served.has(sent.to) ? undefined : differenceBetween(original, sent);
      if (differing === undefined) continue;
      note.served.add(sent.to);
      return { place: note.place, differing };
    }
    return undefined;
  }
}
