import { isAscii } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { codeOf, InputError, messageOf } from "../errors.js";

const CHUNK_BYTES = 1 << 16;
const MAX_DOCUMENT_CHARACTERS = 4 << 20;

/** Our files all begin with an ASCII character, so UTF-16 shows by its zero byte even without a byte-order mark. */
function encodingOf(start: Buffer): string {
  if ((start[0] === 0xff && start[1] === 0xfe) || (start[0] !== 0 && start[1] === 0)) return "utf-16le";
  if ((start[0] === 0xfe && start[1] === 0xff) || (start[0] === 0 && start[1] !== 0)) return "utf-16be";
  return "utf-8";
}

function unreadable(path: string, error: unknown): InputError {
  const causes: Record<string, string> = {
    ENOENT: "there is no such file. Check the path.",
    EISDIR: "this is a folder. Name the file in it.",
    EACCES: "you may not read this file. Check its permissions.",
    ERR_ENCODING_INVALID_ENCODED_DATA: "this is neither UTF-8 nor UTF-16 text. Save it as UTF-8.",
  };
  return new InputError(`${path}: ${causes[codeOf(error) ?? ""] ?? messageOf(error)}`);
}

/** Yields a user's file as text, piece by piece, without its byte-order mark. */
export function* readTextPieces(path: string): Generator<string> {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    let betweenCharacters = false;
    for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer)) {
      const bytes = buffer.subarray(0, size);
      decoder ??= new TextDecoder(encodingOf(bytes), { fatal: true });
      const plain = decoder.encoding === "utf-8" && isAscii(bytes);
      // A streaming decoder is several times slower than a copy, and histories are large and mostly ASCII.
      yield plain && betweenCharacters ? bytes.toString("latin1") : decoder.decode(bytes, { stream: true });
      betweenCharacters = plain;
    }
    yield decoder?.decode() ?? "";
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Reads a campaign or a manifest. */
export function readTextFile(path: string): string {
  let text = "";
  for (const piece of readTextPieces(path)) {
    text += piece;
    if (text.length > MAX_DOCUMENT_CHARACTERS) {
      throw new InputError(`${path}: the file is larger than 4 MiB. Check that this is the file that you meant.`);
    }
  }
  return text;
}
