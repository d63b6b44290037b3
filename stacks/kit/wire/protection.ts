import { crc32 } from "node:zlib";
import { Halt } from "../environment.js";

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
  /** Called with a length that was accepted, before the rest of its frame is waited for. */
  allocate?(length: number): void;
}

const noCheck: Check = { bytes: 0, sign: () => {}, holds: () => true };

const crcCheck: Check = {
  bytes: 4,
  sign: (region) => region.writeUInt32BE(crc32(region.subarray(0, -4)), region.length - 4),
  holds: (region) => region.readUInt32BE(region.length - 4) === crc32(region.subarray(0, -4)),
};

export const unprotected: Protection = { maxLength: 0xffff_ffff, header: noCheck, content: noCheck };

/**
 * A flaw, kept for study: the receiver allocates whatever a length asks for, and dies if that is more than it has free.
 * The allocation is only reckoned, so the host's memory is safe.
 */
export function allocatingBlindly(freeBytes: number): Protection {
  return {
    ...unprotected,
    allocate(length) {
      if (length > freeBytes) throw new Halt(`out of memory: a frame needs ${length} bytes, and ${freeBytes} are free`);
    },
  };
}

export const checksummed: Protection = { maxLength: 16 * 1024 * 1024, header: crcCheck, content: crcCheck };
