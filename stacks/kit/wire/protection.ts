import { crc32 } from "node:zlib";

/** A code stored in the last `bytes` bytes of a region, which covers the rest of that region. */
export interface Check {
  readonly bytes: number;
  sign(region: Buffer): void;
  holds(region: Buffer): boolean;
}

/** How far a stack distrusts the bytes that it receives. All nodes of a group must use the same policy. */
export interface Protection {
  /** The largest value that a frame's length prefix may have. */
  readonly maxLength: number;
  /** Covers a frame's length and type, so that a receiver never waits for the rest of a frame that does not exist. */
  readonly header: Check;
  /** Covers a whole frame or datagram. */
  readonly content: Check;
}

const noCheck: Check = { bytes: 0, sign: () => {}, holds: () => true };

const crcCheck: Check = {
  bytes: 4,
  sign: (region) => region.writeUInt32BE(crc32(region.subarray(0, -4)), region.length - 4),
  holds: (region) => region.readUInt32BE(region.length - 4) === crc32(region.subarray(0, -4)),
};

export const unprotected: Protection = { maxLength: 0xffff_ffff, header: noCheck, content: noCheck };

export const checksummed: Protection = { maxLength: 16 * 1024 * 1024, header: crcCheck, content: crcCheck };
