import fc from "fast-check";
import { expect, test } from "vitest";
import { messageTypeOf } from "../../../harness/agent/tap/framing.js";
import { MessageAssembler } from "../../../harness/agent/tap/message-assembler.js";
import { LineSplitter } from "../../../harness/input/line-splitter.js";
import { Demultiplexer } from "../../../harness/runtime/docker/demultiplexer.js";

const SEEDED = { seed: 1, numRuns: 300 };
const bodies = fc.array(fc.uint8Array({ maxLength: 40 }).map(Buffer.from));
const sizes = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1 });

function* pieces(whole, lengths) {
  for (let at = 0, i = 0; at < whole.length; i++) {
    const end = at + lengths[i % lengths.length];
    yield whole.slice(at, end);
    at = end;
  }
}

function frame(body, { type, width, endian, includesPrefix }) {
  if (type === "newline") return Buffer.from(`${body.toString("hex")}\n`);
  const prefix = Buffer.alloc(width);
  prefix[endian === "big" ? width - 1 : 0] = body.length + (includesPrefix ? width : 0);
  return Buffer.concat([prefix, body]);
}

const framings = fc.record({
  type: fc.constantFrom("newline", "length-prefix"),
  width: fc.constantFrom(1, 2, 3, 4, 8),
  endian: fc.constantFrom("big", "little"),
  includesPrefix: fc.boolean(),
});

function assemble(framing, chunks, wanted) {
  const [messages, all] = [[], []];
  let wants;
  const assembler = new MessageAssembler(framing, {
    wantsMessages: () => wants,
    message: (bytes) => messages.push(bytes) && all.push(bytes),
    plain: (bytes) => all.push(bytes),
  });
  [...chunks].forEach((chunk, i) => {
    wants = wanted[i % wanted.length];
    assembler.push(chunk);
  });
  assembler.release();
  return { messages, stream: Buffer.concat(all) };
}

test("the tap finds every message, wherever the stream is split", () => {
  const property = fc.property(framings, bodies, sizes, (framing, contents, lengths) => {
    const frames = contents.map((body) => frame(body, framing));
    expect(assemble(framing, pieces(Buffer.concat(frames), lengths), [true]).messages).toEqual(frames);
  });
  fc.assert(property, SEEDED);
});

test("rules that come and go mid-message see only whole messages, and no byte is lost", () => {
  const property = fc.property(
    framings,
    bodies,
    sizes,
    fc.array(fc.boolean(), { minLength: 1 }),
    (framing, contents, lengths, wanted) => {
      const frames = contents.map((body) => frame(body, framing));
      const { messages, stream } = assemble(framing, pieces(Buffer.concat(frames), lengths), wanted);
      expect(stream).toEqual(Buffer.concat(frames));
      for (const message of messages) expect(frames).toContainEqual(message);
    },
  );
  fc.assert(property, SEEDED);
});

test("arbitrary bytes pass the tap unchanged", () => {
  const property = fc.property(
    framings,
    fc.uint8Array({ maxLength: 200 }).map(Buffer.from),
    sizes,
    (framing, bytes, lengths) => {
      expect(assemble(framing, pieces(bytes, lengths), [true]).stream).toEqual(bytes);
    },
  );
  fc.assert(property, SEEDED);
});

test.each([
  ['{"kind":"vote"}\n', { type: "newline" }, { json: "kind" }, "vote"],
  ['\0\0{"body":{"type":7}}', { type: "length-prefix", width: 2 }, { json: "body.type" }, "7"],
  ["{broken\n", { type: "newline" }, { json: "kind" }, undefined],
  ["\0\x02", { type: "datagram" }, { offset: 1, names: { 2: "ack" } }, "ack"],
  ["\0\x03", { type: "datagram" }, { offset: 1, names: { 2: "ack" } }, "3"],
  ["\0", { type: "datagram" }, { offset: 1 }, undefined],
])("the type of %j", (text, framing, source, type) => {
  expect(messageTypeOf(Buffer.from(text), framing, source)).toBe(type);
});

test("lines are found wherever the text is split, and each overlong one is reported once", () => {
  const property = fc.property(fc.array(fc.string({ maxLength: 20 })), sizes, (lines, lengths) => {
    const found = [];
    const splitter = new LineSplitter(
      8,
      (line) => found.push(line),
      () => found.push(null),
    );
    for (const piece of pieces(lines.map((line) => `${line}\n`).join(""), lengths)) splitter.push(piece);
    expect(found).toEqual(lines.map((line) => (line.length > 8 ? null : line)));
  });
  fc.assert(property, SEEDED);
});

test("Docker's attach stream is parted rightly, wherever it is split", () => {
  const property = fc.property(bodies, sizes, (contents, lengths) => {
    const frames = contents.flatMap((body, i) => [Buffer.from([1 + (i % 2), 0, 0, 0, 0, 0, 0, body.length]), body]);
    const found = [[], []];
    const demultiplexer = new Demultiplexer(...found.map((parts) => (bytes) => parts.push(bytes)));
    for (const piece of pieces(Buffer.concat(frames), lengths)) demultiplexer.push(piece);
    const expected = [0, 1].map((stream) => Buffer.concat(contents.filter((_, i) => i % 2 === stream)));
    expect(found.map((parts) => Buffer.concat(parts))).toEqual(expected);
  });
  fc.assert(property, SEEDED);
});
