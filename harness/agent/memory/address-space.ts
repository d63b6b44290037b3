import { closeSync, openSync, readFileSync, readSync, writeSync } from "node:fs";

export interface Mapping {
  start: number;
  end: number;
  /** As in /proc/PID/maps, such as `rw-p`. */
  permissions: string;
  /** Where in its file the mapping begins. */
  fileOffset: number;
  /** A file, a name such as `[heap]`, or empty for anonymous memory. */
  path: string;
}

const AT_PAGESZ = 6n;
const PRESENT = 0x80;
const FILE_OR_SHARED = 0x20;

function readPageSize(): number {
  const vector = readFileSync("/proc/self/auxv");
  for (let at = 0; at + 16 <= vector.length; at += 16) {
    if (vector.readBigUInt64LE(at) === AT_PAGESZ) return Number(vector.readBigUInt64LE(at + 8));
  }
  return 4096;
}

let knownPageSize: number | undefined;

export function pageSize(): number {
  knownPageSize ??= readPageSize();
  return knownPageSize;
}

/**
 * Another process's memory, through /proc. The open files stay bound to that process, so a reused process id can
 * never send a write astray. Addresses are numbers: user space lies below 2^53, and Node 20 mishandles bigint positions.
 */
export class AddressSpace {
  readonly pid: number;
  readonly #memory: number;
  readonly #pagemap: number;

  constructor(pid: number) {
    this.pid = pid;
    this.#memory = openSync(`/proc/${pid}/mem`, "r+");
    try {
      this.#pagemap = openSync(`/proc/${pid}/pagemap`, "r");
    } catch (error) {
      closeSync(this.#memory);
      throw error;
    }
  }

  mappings(): Mapping[] {
    const table = readFileSync(`/proc/${this.pid}/maps`, "utf8");
    return [...table.matchAll(/^(\w+)-(\w+) (\S+) (\w+) \S+ \d+ *(.*)$/gm)].map(
      ([, start, end, flags, offset, path]) => ({
        start: Number.parseInt(start!, 16),
        end: Number.parseInt(end!, 16),
        permissions: flags!,
        fileOffset: Number.parseInt(offset!, 16),
        path: path!,
      }),
    );
  }

  /** The addresses of the pages from `start` to `end` that are in RAM and belong to no file or shared mapping. */
  residentPages(start: number, end: number): number[] {
    const size = pageSize();
    const entries = Buffer.alloc(((end - start) / size) * 8);
    const length = readSync(this.#pagemap, entries, 0, entries.length, (start / size) * 8);
    const pages: number[] = [];
    for (let at = 0; at < length; at += 8) {
      if ((entries[at + 7]! & (PRESENT | FILE_OR_SHARED)) === PRESENT) pages.push(start + (at / 8) * size);
    }
    return pages;
  }

  /** Flips one bit, and returns the byte as it was and as it was written. */
  flip(address: number, bit: number): { before: number; after: number } {
    const byte = Buffer.alloc(1);
    if (readSync(this.#memory, byte, 0, 1, address) !== 1) throw new Error("the process has ended");
    const before = byte[0]!;
    byte[0] = before ^ (1 << bit);
    if (writeSync(this.#memory, byte, 0, 1, address) !== 1) throw new Error("the process has ended");
    return { before, after: byte[0] };
  }

  close(): void {
    closeSync(this.#memory);
    closeSync(this.#pagemap);
  }
}
