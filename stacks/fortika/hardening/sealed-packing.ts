import { crc32 } from "node:zlib";
import { decodeValue, encodeValue, list, record } from "../../kit/wire/fields.js";
import { MalformedInput } from "../../kit/wire/malformed-input.js";
import { type Broadcast, broadcastFields } from "../messages.js";
import type { Packing } from "../packing.js";

const SEAL_BYTES = 4;
const batch = list(record(broadcastFields));

const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

/**
 * What sealed contents belong to, as the CRC's starting value, so that they cannot pass for another's. It is FNV-1a, in
 * which any one changed part changes the result; a call into zlib for so few bytes would cost as much as the payload's.
 */
function ownerOf(kind: number, ordinal: number, id = ""): number {
  let hash = Math.imul(FNV_OFFSET ^ kind, FNV_PRIME);
  hash = Math.imul(hash ^ ordinal, FNV_PRIME);
  hash = Math.imul(hash ^ (ordinal / 2 ** 32), FNV_PRIME);
  for (let at = 0; at < id.length; at++) hash = Math.imul(hash ^ id.charCodeAt(at), FNV_PRIME);
  return hash >>> 0;
}

const messageOwner = ({ origin, sequence, id }: Broadcast): number => ownerOf(origin, sequence, id);
/** No node has the index -1. */
const batchOwner = (instance: number): number => ownerOf(-1, instance);

function checksum(owner: number, contents: Buffer): number {
  // zlib forgets the running value when an empty buffer has no memory behind it.
  return contents.length > 0 ? crc32(contents, owner) : owner;
}

function sealed(owner: number, contents: Buffer): Buffer {
  const result = Buffer.allocUnsafe(contents.length + SEAL_BYTES);
  result.set(contents);
  result.writeUInt32BE(checksum(owner, contents), contents.length);
  return result;
}

function unsealed(owner: number, bytes: Buffer): Buffer | undefined {
  const contents = bytes.subarray(0, -SEAL_BYTES);
  return bytes.length >= SEAL_BYTES && bytes.readUInt32BE(contents.length) === checksum(owner, contents)
    ? contents
    : undefined;
}

function refuse(what: string): never {
  throw new MalformedInput(`${what} fails its end-to-end checksum`);
}

/**
 * End-to-end checksums, which also cover the time spent in the memory of nodes on the way. The origin seals a message,
 * and the first proposer seals a batch, with its order and its instance.
 */
export const sealedPacking: Packing = {
  seal: (message) => ({ ...message, payload: sealed(messageOwner(message), message.payload) }),
  open: (message) =>
    unsealed(messageOwner(message), message.payload) ??
    refuse(`message ${message.sequence} of node index ${message.origin} (${message.id})`),
  pack: (instance, messages) => sealed(batchOwner(instance), encodeValue(batch, messages)),
  unpack: (instance, value, groupSize) =>
    decodeValue(batch, unsealed(batchOwner(instance), value) ?? refuse(`batch ${instance}`), groupSize),
};
