import { closeSync, openSync, readSync } from "node:fs";

const ELF64_LITTLE_ENDIAN = Buffer.from("\x7fELF\x02\x01", "latin1");
const PT_LOAD = 1;
const SHT_SYMTAB = 2;
const SHT_DYNSYM = 11;
const STT_OBJECT = 1;
const STT_FUNC = 2;
const SYMBOL_BYTES = 24;
const MAX_TABLE_BYTES = 64 << 20;
const MAX_NAME_BYTES = 1024;

export interface ElfSymbol {
  name: string;
  /** From the symbol's start. */
  offset: number;
}

type Read = (position: number, length: number) => Buffer;

function wordAt(bytes: Buffer, at: number): number {
  return bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * 2 ** 32;
}

function entriesOf(read: Read, position: number, size: number, count: number): Buffer[] {
  const table = read(position, size * count);
  return Array.from({ length: count }, (_, index) => table.subarray(index * size, (index + 1) * size));
}

function search(read: Read, fileOffset: number): ElfSymbol | undefined {
  const header = read(0, 64);
  if (!header.subarray(0, ELF64_LITTLE_ENDIAN.length).equals(ELF64_LITTLE_ENDIAN)) return undefined;
  const segments = entriesOf(read, wordAt(header, 32), header.readUInt16LE(54), header.readUInt16LE(56));
  // By the size in memory, since zero-filled data goes on where the file's part of a segment ends.
  const segment = segments.findLast(
    (entry) =>
      entry.readUInt32LE(0) === PT_LOAD &&
      wordAt(entry, 8) <= fileOffset &&
      fileOffset < wordAt(entry, 8) + wordAt(entry, 40),
  );
  if (!segment) return undefined;
  const address = fileOffset - wordAt(segment, 8) + wordAt(segment, 16);

  const sections = entriesOf(read, wordAt(header, 40), header.readUInt16LE(58), header.readUInt16LE(60));
  const ofType = (type: number): Buffer | undefined => sections.find((entry) => entry.readUInt32LE(4) === type);
  const section = ofType(SHT_SYMTAB) ?? ofType(SHT_DYNSYM);
  if (!section) return undefined;
  const symbols = read(wordAt(section, 24), wordAt(section, 32));
  for (let at = 0; at + SYMBOL_BYTES <= symbols.length; at += SYMBOL_BYTES) {
    const type = symbols[at + 4]! & 0xf;
    const offset = address - wordAt(symbols, at + 8);
    if ((type !== STT_FUNC && type !== STT_OBJECT) || offset < 0 || offset >= wordAt(symbols, at + 16)) continue;
    const names = sections[section.readUInt32LE(40)]!;
    const text = read(wordAt(names, 24) + symbols.readUInt32LE(at), MAX_NAME_BYTES).toString();
    return { name: text.split("\0")[0]!, offset };
  }
  return undefined;
}

/** The function or object that holds a byte of a file. Undefined if the file is stripped, gone or not 64-bit ELF. */
export function symbolAt(path: string, fileOffset: number): ElfSymbol | undefined {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    return search((position, length) => {
      const bytes = Buffer.allocUnsafe(Math.min(length, MAX_TABLE_BYTES));
      return bytes.subarray(0, readSync(file!, bytes, 0, bytes.length, position));
    }, fileOffset);
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
