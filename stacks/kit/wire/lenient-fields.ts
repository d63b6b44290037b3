// A flaw, kept for study: values that name their parts, as in Java's serialization, and a reader that forgives a name
// it does not know. Damage to the structure itself is still malformed input.

import { bytes, decodeValue, type Field, type Fields, type RecordOf, text, uint32 } from "./fields.js";

/** `| name | length (4) | value |`, so that a reader can step over a value whose name it does not know. */
function labelled<T>(name: string, field: Field<T>): Pick<Field<T>, "size" | "write"> {
  return {
    size: (value) => text.size(name) + 4 + field.size(value),
    write: (value, target, offset) =>
      field.write(value, target, uint32.write(field.size(value), target, text.write(name, target, offset))),
  };
}

/** An unknown field is skipped, and a field that never came keeps its blank value. */
export function lenientRecord<F extends Fields>(fields: F): Field<RecordOf<F>> {
  const byName = new Map(Object.entries(fields));
  const parts = [...byName].map(([name, field]) => ({ name, part: labelled(name, field) }));
  const blank = Object.fromEntries([...byName].map(([name, field]) => [name, field.blank]));
  return {
    blank: blank as RecordOf<F>,
    size: (value) => parts.reduce((sum, { name, part }) => sum + part.size(value[name]), 0),
    write: (value, target, offset) => parts.reduce((at, { name, part }) => part.write(value[name], target, at), offset),
    read(cursor) {
      const value = { ...blank };
      for (let left = byName.size; left > 0; left--) {
        const name = text.read(cursor);
        const encoded = bytes.read(cursor);
        const field = byName.get(name);
        if (field) value[name] = decodeValue(field, encoded, cursor.groupSize);
      }
      return value as RecordOf<F>;
    },
  };
}

/** An object of an unknown class is read as null. The type hides that, since no caller expects it. */
export function lenientObject<T>(className: string, field: Field<T>): Field<T> {
  return {
    ...labelled(className, field),
    blank: null as T,
    read(cursor) {
      const name = text.read(cursor);
      const encoded = bytes.read(cursor);
      return name === className ? decodeValue(field, encoded, cursor.groupSize) : (null as T);
    },
  };
}
