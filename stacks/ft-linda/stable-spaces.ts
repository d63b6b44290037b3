import { crc32 } from "node:zlib";
import type { Tuple } from "./statement.js";
import { signatureOf, type Template } from "./terms.js";

export interface Entry {
  space: string;
  tuple: Tuple;
  /** Rises with each deposit, through all spaces. */
  serial: number;
}

const hashOf = ({ space, tuple, serial }: Entry): number => crc32(JSON.stringify([space, tuple, serial]));

/** One replica's copy of the stable spaces. A space exists while it has tuples. */
export class StableSpaces {
  /** By space and signature, oldest first. */
  private readonly tables = new Map<string, Set<Entry>>();
  private hashes = 0;

  constructor(
    public nextSerial = 0,
    entries: Entry[] = [],
  ) {
    for (const entry of entries) this.insert(entry);
  }

  get checksum(): number {
    return this.hashes >>> 0;
  }

  /** Oldest first. */
  get entries(): Entry[] {
    return [...this.tables.values()].flatMap((table) => [...table]).sort((a, b) => a.serial - b.serial);
  }

  /** Those of the template's signature, or all of the space; oldest first. */
  candidates(space: string, template?: Template): Iterable<Entry> {
    if (!template) return this.entries.filter((entry) => entry.space === space);
    return this.tables.get(tableOf(space, template)) ?? [];
  }

  deposit(space: string, tuple: Tuple): void {
    this.insert({ space, tuple, serial: this.nextSerial++ });
  }

  withdraw(entry: Entry): void {
    const name = tableOf(entry.space, entry.tuple);
    const table = this.tables.get(name)!;
    table.delete(entry);
    if (table.size === 0) this.tables.delete(name);
    this.hashes ^= hashOf(entry);
  }

  private insert(entry: Entry): void {
    const name = tableOf(entry.space, entry.tuple);
    this.tables.set(name, (this.tables.get(name) ?? new Set<Entry>()).add(entry));
    this.hashes ^= hashOf(entry);
  }
}

function tableOf(space: string, fields: Template): string {
  return `${space.length} ${space} ${signatureOf(fields)}`;
}
