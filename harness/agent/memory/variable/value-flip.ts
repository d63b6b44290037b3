import type { Runtime } from "node:inspector";
import type { Random } from "../../../campaign/random.js";
import type { Evidence } from "../../../history/events.js";
import { describeChange } from "../flip-request.js";
import type { Inspector } from "./inspector.js";
import type { Variable } from "./scope.js";

/** How a value lies in memory, and so which bits there are to flip. */
interface Layout {
  name: string;
  bytes: Buffer;
  read(bytes: Buffer): number | string;
}

/** Runs in the target. `fraction` chooses the byte, since only the target knows the length. */
const FLIP_BUFFER = `function (fraction, mask) {
  const bytes = ArrayBuffer.isView(this) ? new Uint8Array(this.buffer, this.byteOffset, this.byteLength) : new Uint8Array(this);
  if (bytes.length === 0) return null;
  const offset = Math.floor(fraction * bytes.length);
  const before = bytes[offset];
  bytes[offset] = before ^ mask;
  return { length: bytes.length, offset, before };
}`;

function layoutOf(value: number | string): Layout {
  if (typeof value === "string") {
    const name = /[\u0100-\uffff]/.test(value) ? "utf16le" : "latin1";
    return { name: "string", bytes: Buffer.from(value, name), read: (bytes) => bytes.toString(name) };
  }
  const bytes = Buffer.alloc(Object.is(value | 0, value) || Object.is(value >>> 0, value) ? 4 : 8);
  if (bytes.length === 8) {
    bytes.writeDoubleLE(value);
    return { name: "float64", bytes, read: (flipped) => flipped.readDoubleLE() };
  }
  bytes.writeUInt32LE(value >>> 0);
  if (value >= 2 ** 31) return { name: "uint32", bytes, read: (flipped) => flipped.readUInt32LE() };
  return { name: "int32", bytes, read: (flipped) => flipped.readInt32LE() };
}

async function flipPrimitive(variable: Variable, mask: number, random: Random): Promise<Evidence | undefined> {
  const { value = Number(variable.value.unserializableValue) } = variable.value;
  const { name, bytes, read } = layoutOf(value);
  if (bytes.length === 0) return undefined;
  const offset = random.integer(0, bytes.length - 1);
  const before = bytes[offset]!;
  bytes[offset] = before ^ mask;
  const flipped = read(bytes);
  if (Object.is(flipped, value) || !(await variable.assign(flipped))) return undefined;
  const values = typeof value === "number" && { value: String(value), becomes: String(flipped) };
  return { kind: name, length: bytes.length, offset, ...describeChange(before, mask), ...values };
}

/** Resolves to undefined, with nothing changed, unless the variable holds a number, a string or a buffer. */
export async function flipValue(
  inspector: Inspector,
  variable: Variable,
  mask: number,
  random: Random,
): Promise<Evidence | undefined> {
  const { type, subtype = "", objectId } = variable.value;
  if (type === "number" || type === "string") return flipPrimitive(variable, mask, random);
  if (!["typedarray", "arraybuffer", "dataview"].includes(subtype)) return undefined;
  const { result } = await inspector.call<Runtime.CallFunctionOnReturnType>("Runtime.callFunctionOn", {
    objectId,
    functionDeclaration: FLIP_BUFFER,
    arguments: [{ value: random.fraction() }, { value: mask }],
    returnByValue: true,
    silent: true,
  });
  const { length, offset, before } = result.value ?? {};
  return length ? { kind: "buffer", length, offset, ...describeChange(before, mask) } : undefined;
}
