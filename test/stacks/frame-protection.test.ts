import { expect, test } from "vitest";
import { withBitFlipped } from "../../stacks/kit/simulator/inject.js";
import { decodeDatagram, encodeDatagram } from "../../stacks/kit/wire/datagrams.js";
import { encodeFrame, FrameReader } from "../../stacks/kit/wire/frames.js";
import { MalformedInput } from "../../stacks/kit/wire/malformed-input.js";
import { checksummed, type Protection, unprotected } from "../../stacks/kit/wire/protection.js";

const packet = { code: 2, body: Buffer.from("a body of some forty bytes, give or take") };
const HEADER_BYTES = 9;

function read(protection: Protection, bytes: Buffer) {
  const reader = new FrameReader(protection);
  reader.push(bytes);
  return reader.next();
}

function everyFlip(bytes: Buffer): Buffer[] {
  return Array.from({ length: 8 * bytes.length }, (_, bit) => withBitFlipped(bytes, bit));
}

test.each([checksummed, unprotected])("a frame starts with the length of the rest, then its type", (protection) => {
  const frame = encodeFrame(protection, packet.code, packet.body);
  expect([frame.readUInt32BE(0), frame[4]]).toEqual([frame.length - 4, packet.code]);
  expect(read(protection, frame)).toEqual(packet);
});

test("every single-bit flip of a protected frame is detected", () => {
  for (const damaged of everyFlip(encodeFrame(checksummed, packet.code, packet.body))) {
    expect(() => read(checksummed, damaged)).toThrow(MalformedInput);
  }
});

test("a flip in the header is detected from the header alone", () => {
  const header = encodeFrame(checksummed, packet.code, packet.body).subarray(0, HEADER_BYTES);
  expect(read(checksummed, header)).toBeUndefined();
  for (const damaged of everyFlip(header)) expect(() => read(checksummed, damaged)).toThrow(MalformedInput);
});

test("every single-bit flip of a protected datagram is detected", () => {
  const datagram = encodeDatagram(checksummed, packet);
  expect(decodeDatagram(checksummed, datagram)).toEqual(packet);
  for (const damaged of everyFlip(datagram)) expect(() => decodeDatagram(checksummed, damaged)).toThrow(MalformedInput);
});

test("a length beyond the bound is refused by sender and receiver, even with a good checksum", () => {
  const strict = { ...checksummed, maxLength: 20 };
  expect(() => encodeFrame(strict, packet.code, packet.body)).toThrow(RangeError);
  expect(() => read(strict, encodeFrame(checksummed, packet.code, packet.body))).toThrow(/impossible length/);
});

test("an unprotected frame passes damage on", () => {
  const damaged = withBitFlipped(encodeFrame(unprotected, packet.code, packet.body), 8 * 5 + 2);
  expect(read(unprotected, damaged)?.body.toString()).toBe("A body of some forty bytes, give or take");
});
