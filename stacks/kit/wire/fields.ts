import type { NodeIndex } from "../environment.js";
import { MalformedInput } from "./malformed-input.js";

/** A position in bytes that are being decoded. */
export class Cursor {
  private offset = 0;

  constructor(
    readonly bytes: Buffer,
    readonly groupSize: number,
  ) {}

  get remaining(): number {
    return this.bytes.length - this.offset;
  }

  /** Steps over `count` bytes and returns where they start. */
  take(count: number): number {
    if (count > this.remaining) throw new MalformedInput("a field runs past the end of its message");
    this.offset += count;
    return this.offset - count;
  }
}

/** How one kind of value is laid out. Numbers are big-endian. */
export interface Field<T> {
  /** What a lenient decoder puts in place of a value that it did not find. */
  readonly blank: T;
  size(value: T): number;
  /** Returns the offset after the value. */
  write(value: T, target: Buffer, offset: number): number;
  read(cursor: Cursor): T;
}

export type ValueOf<F> = F extends Field<infer T> ? T : never;
export type Fields = Record<string, Field<unknown>>;
export type RecordOf<F extends Fields> = { [Name in keyof F]: ValueOf<F[Name]> };

function unsigned(width: number): Field<number> {
  return {
    blank: 0,
    size: () => width,
    write: (value, target, offset) => target.writeUIntBE(value, offset, width),
    read: (cursor) => cursor.bytes.readUIntBE(cursor.take(width), width),
  };
}

export const uint8: Field<number> = unsigned(1);
export const uint32: Field<number> = unsigned(4);
/** For counters that must never wrap. */
export const uint48: Field<number> = unsigned(6);

export const flag: Field<boolean> = {
  blank: false,
  size: () => 1,
  write: (value, target, offset) => uint8.write(Number(value), target, offset),
  read(cursor) {
    const value = uint8.read(cursor);
    if (value > 1) throw new MalformedInput(`a flag has the value ${value}`);
    return value === 1;
  },
};

export const node: Field<NodeIndex> = {
  ...uint8,
  read(cursor) {
    const value = uint8.read(cursor);
    if (value >= cursor.groupSize) throw new MalformedInput(`there is no node with the index ${value}`);
    return value;
  },
};

/** Decodes to a view of the input, not a copy. */
export const bytes: Field<Buffer> = {
  blank: Buffer.alloc(0),
  size: (value) => 4 + value.length,
  write(value, target, offset) {
    target.set(value, uint32.write(value.length, target, offset));
    return offset + 4 + value.length;
  },
  read(cursor) {
    const length = uint32.read(cursor);
    const start = cursor.take(length);
    return cursor.bytes.subarray(start, start + length);
  },
};

export const text: Field<string> = {
  blank: "",
  size: (value) => 4 + Buffer.byteLength(value),
  write(value, target, offset) {
    const length = target.write(value, offset + 4);
    return uint32.write(length, target, offset) + length;
  },
  read(cursor) {
    const length = uint32.read(cursor);
    const start = cursor.take(length);
    return cursor.bytes.toString("utf8", start, start + length);
  },
};

export function list<T>(item: Field<T>): Field<T[]> {
  return {
    blank: [],
    size: (values) => values.reduce((sum, value) => sum + item.size(value), 4),
    write: (values, target, offset) =>
      values.reduce((at, value) => item.write(value, target, at), uint32.write(values.length, target, offset)),
    read(cursor) {
      const count = uint32.read(cursor);
      if (count > cursor.remaining) throw new MalformedInput(`a list of ${count} items cannot fit in its message`);
      const values: T[] = [];
      while (values.length < count) values.push(item.read(cursor));
      return values;
    },
  };
}

/** The fields one after another, in the order of their declaration. */
export function record<F extends Fields>(fields: F): Field<RecordOf<F>> {
  const entries = Object.entries(fields);
  return {
    blank: Object.fromEntries(entries.map(([name, field]) => [name, field.blank])) as RecordOf<F>,
    size: (value) => entries.reduce((sum, [name, field]) => sum + field.size(value[name]), 0),
    write: (value, target, offset) =>
      entries.reduce((at, [name, field]) => field.write(value[name], target, at), offset),
    read(cursor) {
      const value: Record<string, unknown> = {};
      for (const [name, field] of entries) value[name] = field.read(cursor);
      return value as RecordOf<F>;
    },
  };
}

export function encodeValue<T>(field: Field<T>, value: T): Buffer {
  const target = Buffer.allocUnsafe(field.size(value));
  field.write(value, target, 0);
  return target;
}

/** Strict: the value must fill the input exactly. */
export function decodeValue<T>(field: Field<T>, input: Buffer, groupSize: number): T {
  const cursor = new Cursor(input, groupSize);
  const value = field.read(cursor);
  if (cursor.remaining > 0) throw new MalformedInput(`${cursor.remaining} bytes follow the end of a message`);
  return value;
}
