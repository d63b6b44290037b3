import { crc32 } from "node:zlib";
import { decodeValue, encodeValue, list, record } from "../../kit/wire/fields.js";
import { MalformedInput } from "../../kit/wire/malformed-input.js";
import { type Broadcast, broadcastFields } from "../messages.js";
import type { Packing } from "../packing.js";

const SEAL_BYTES = 4;
const batch = list(record(broadcastFields));

/** Appends a CRC-32 of the contents and of what they belong to, so that they cannot pass for another's either. */
function sealed(label: string, contents: Buffer): Buffer {
  const result = Buffer.allocUnsafe(contents.length + SEAL_BYTES);
  result.set(contents);
  result.writeUInt32BE(checksum(label, contents), contents.length);
  return result;
}

function unsealed(label: string, bytes: Buffer): Buffer {
  const contents = bytes.subarray(0, -SEAL_BYTES);
  if (bytes.length < SEAL_BYTES || bytes.readUInt32BE(contents.length) !== checksum(label, contents)) {
    throw new MalformedInput(`${label} fails its end-to-end checksum`);
  }
  return contents;
}

function checksum(label: string, contents: Buffer): number {
  // zlib forgets the running value when an empty buffer has no memory behind it.
  return contents.length > 0 ? crc32(contents, crc32(label)) : crc32(label);
}

function messageLabel({ origin, sequence, id }: Broadcast): string {
  return `message ${sequence} of node index ${origin} (${id})`;
}

function batchLabel(instance: number): string {
  return `batch ${instance}`;
}

/**
 * End-to-end checksums, which also cover the time spent in the memory of nodes on the way. The origin seals a message,
 * and the first proposer seals a batch, with its order and its instance.
 */
export const sealedPacking: Packing = {
  seal: (message) => ({ ...message, payload: sealed(messageLabel(message), message.payload) }),
  open: (message) => unsealed(messageLabel(message), message.payload),
  pack: (instance, messages) => sealed(batchLabel(instance), encodeValue(batch, messages)),
  unpack: (instance, value, groupSize) => decodeValue(batch, unsealed(batchLabel(instance), value), groupSize),
};
