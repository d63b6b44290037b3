import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import type { Environment, StackFactory } from "../../stacks/kit/environment.js";
import { BlockingOutput } from "../../stacks/kit/host/blocking-output.js";
import { LineWriter } from "../../stacks/kit/host/line-writer.js";
import { SelfCheckingPair } from "../../stacks/kit/pair/self-checking-pair.js";
import { Random } from "../../stacks/kit/simulator/random.js";
import type { Simulation } from "../../stacks/kit/simulator/simulation.js";
import { escapesFromN1 } from "./support/escapes.js";
import { possibleFlips } from "./support/state-flips.js";
import { fortika, Subject, steadyLoad } from "./support/subjects.js";
import { deaths } from "./support/tampering.js";

const deaf = { onData: () => {}, onClose: () => {} };
const byte = (value: number) => Buffer.from([value]);

/** `copy` is 0 in one half of the pair and 1 in the other. */
const differences: Record<string, (env: Environment, copy: number) => void> = {
  "a delivered id": (env, copy) => env.deliver(`${copy}`, byte(0)),
  "a delivered payload": (env, copy) => env.deliver("a", byte(copy)),
  "a delivery by the first alone": (env, copy) => copy === 0 && env.deliver("a", byte(0)),
  "a delivery by the second alone": (env, copy) => copy === 1 && env.deliver("a", byte(0)),
  "a delay": (env, copy) => env.after(copy, () => {}),
  "a port": (env, copy) => env.bind(`${copy}`, () => {}),
  "a dialled peer": (env, copy) => env.dial("peer", copy, deaf),
  "written bytes": (env, copy) => env.dial("peer", 0, deaf).write(byte(copy)),
  "the stream written to": (env, copy) => [0, 0].map(() => env.dial("peer", 0, deaf))[copy]!.write(byte(0)),
  "the stream closed": (env, copy) => [0, 0].map(() => env.dial("peer", 0, deaf))[copy]!.close(),
  "a datagram": (env, copy) => env.sendDatagram("heartbeat", 0, byte(copy)),
  "flow control": (env, copy) => env.setInputOpen(copy === 0),
};

test.each(Object.entries(differences))("a pair that disagrees on %s ends its node", (_, act) => {
  let copies = 0;
  const half: StackFactory = (env) => {
    const copy = copies++;
    return { start: () => act(env, copy), onBroadcast: () => {} };
  };
  const subject = new Subject("fortika", (env) => new SelfCheckingPair(env, half));
  const simulation = subject.simulation({ nodes: 1 }).run();
  expect(deaths(simulation)).toEqual([expect.stringMatching(/^n1 Halt: self-check failed: the two copies/)]);
  expect(simulation.nodes[0]!.deliveries).toBe(0);
});

test("flips in the coordinator's state escape enhanced, and at full many end in a failed self-check", () => {
  const broadcasts = steadyLoad({ count: 18, everyMs: 3, senders: [0, 1, 2], size: 20 });
  const flipped = (hardening: string): Simulation[] =>
    Array.from({ length: 150 }, (_, seed) => {
      const random = new Random(seed);
      const simulation = fortika.simulation({ seed, broadcasts, params: { hardening } });
      simulation.runUntil(random.between(15, 45));
      random.pick(possibleFlips(simulation.nodes[0]!.stack))(random);
      return simulation.run();
    });
  expect(flipped("enhanced").flatMap(escapesFromN1)).not.toEqual([]);
  const full = flipped("full");
  expect(full.flatMap(escapesFromN1)).toEqual([]);
  expect(full.flatMap(deaths).filter((death) => death.includes("copies of the stack disagree")).length).toBeGreaterThan(
    15,
  );
});

describe("a delivery's witness", () => {
  const payload = Buffer.from("payload");

  function lineWriter(): { writer: LineWriter; written(): string } {
    const folder = mkdtempSync(join(tmpdir(), "line-writer-"));
    const fd = openSync(join(folder, "out"), "w");
    onTestFinished(() => {
      closeSync(fd);
      rmSync(folder, { recursive: true });
    });
    return { writer: new LineWriter(new BlockingOutput(fd)), written: () => readFileSync(join(folder, "out"), "utf8") };
  }

  test("lets a matching line out, whatever its id holds", () => {
    const { writer, written } = lineWriter();
    const id = 'é"\n\ud800';
    writer.deliver(id, payload, { id, payload });
    writer.flush();
    expect(JSON.parse(written())).toEqual({ type: "deliver", id, crc: crc32(payload) });
  });

  test.each([
    { id: "b", payload },
    { id: "aa", payload },
    { id: "a", payload: Buffer.from("qayload") },
  ])("keeps back a line that differs from it", (witness) => {
    const { writer, written } = lineWriter();
    writer.deliver("a", payload, witness);
    expect(() => writer.flush()).toThrow("self-check failed: the output differs from its mirror");
    expect(written()).toBe("");
  });
});
