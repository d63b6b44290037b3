import { expect, test } from "vitest";
import type { StackFactory } from "../../stacks/kit/environment.js";
import { type Fault, type NetworkConditions, QUIET_NETWORK } from "../../stacks/kit/simulator/schedule.js";
import { Simulation } from "../../stacks/kit/simulator/simulation.js";
import { Transport } from "../../stacks/kit/transport.js";
import { codecFor } from "../../stacks/kit/wire/codec.js";
import { bytes, text } from "../../stacks/kit/wire/fields.js";
import { FRAME_TYPE_OFFSET } from "../../stacks/kit/wire/frames.js";
import { checksummed, type Protection, unprotected } from "../../stacks/kit/wire/protection.js";
import { deliveredBy, fortika, steadyLoad } from "./support/subjects.js";

const DATA = 1;
const codec = codecFor({ data: { code: DATA, fields: { id: text, payload: bytes } } });
const allIds = Array.from({ length: 200 }, (_, index) => `n1-${index + 1}`);

/** Delivers whatever the channel hands up, so that nothing above it can hide a loss or a duplicate. */
function bareChannel(protection: Protection): StackFactory {
  return (env) => {
    const transport = new Transport(
      env,
      { codec, protection, quorum: 1 },
      { onMessage: (_, { id, payload }) => env.deliver(id, payload), onDrain: () => {} },
    );
    return {
      start: () => transport.start(),
      onBroadcast: (id, payload) => transport.channel.sendToAll({ type: "data", id, payload }),
    };
  };
}

function transfer(faults: Fault[], network: Partial<NetworkConditions> = {}, protection = checksummed): Simulation {
  return new Simulation(bareChannel(protection), {
    seed: 1,
    nodes: 2,
    params: fortika.params,
    network: { ...QUIET_NETWORK, delayMs: [2, 10], streamSplit: 0.5, ...network },
    broadcasts: steadyLoad({ count: allIds.length, everyMs: 5, senders: [0] }),
    faults,
    settleMs: 20_000,
  });
}

function received(simulation: Simulation): string[] {
  return deliveredBy(simulation, "n2");
}

function detections({ history }: Simulation): string[] {
  return history.flatMap((event) => (event.type === "detected" ? [event.reason] : []));
}

test.each([false, true])("nothing is lost or doubled when connections break (silently: %s)", (silent) => {
  const breaks = [100, 170, 450, 800, 1005].map((at): Fault => ({ type: "break", at, link: [0, 1], silent }));
  const simulation = transfer(breaks, { silentDial: 0.3 }).run();
  expect(received(simulation)).toEqual(allIds);
  expect(detections(simulation)).toEqual([]);
});

test("a link whose round trip is longer than the stall timeout still carries everything", () => {
  expect(received(transfer([], { delayMs: [600, 620] }).run())).toEqual(allIds);
});

test("a damaged length is reported and mended under protection", () => {
  const simulation = transfer([{ type: "corrupt", at: 300, node: 0, code: DATA, bit: 10 }]).run();
  expect(received(simulation)).toEqual(allIds);
  expect(detections(simulation)).toEqual(["closed a connection: a frame's header fails its checksum"]);
});

test("without protection, a receiver that waits for a huge frame is freed by a new connection", () => {
  const simulation = transfer([{ type: "corrupt", at: 300, node: 0, code: DATA, bit: 1 }], {}, unprotected).run();
  expect(received(simulation)).toEqual(allIds);
  expect(detections(simulation)).toEqual([]);
});

test.each([
  ["dropped", () => Buffer.alloc(0)],
  ["doubled", (frame: Buffer) => Buffer.concat([frame, frame])],
])("whole frames that are %s on the way do no harm", (_, tamper) => {
  const simulation = transfer([]);
  let seen = 0;
  simulation.nodes[0]!.interceptors.add((_, frame) =>
    frame[FRAME_TYPE_OFFSET] === DATA && ++seen % 40 === 0 ? tamper(frame) : frame,
  );
  expect(received(simulation.run())).toEqual(allIds);
});
