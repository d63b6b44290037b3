import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { fileURLToPath } from "node:url";
import { byTurns, runOf } from "./measuring.mjs";

const SIZE = 1000;
const STREAMED = 500_000;
const PER_WRITE = 64;

// A warm-up runs at the first step's rate. The second step offers far more than any stack takes.
const WORKLOAD = {
  size: SIZE,
  warmup: "2s",
  steps: [
    { rate: 4000, for: "1ms" },
    { rate: 200_000, for: "200ms" },
  ],
};

function throughputOf(variant) {
  const campaign = { trials: 1, variants: { variant }, workload: WORKLOAD, settle: "1m" };
  return runOf(campaign, ({ trials }) => trials[0].metrics.throughput_per_s);
}

/** Messages a second from one process to another, with no protocol and no harness. */
async function bareStream() {
  const sink = spawn(process.execPath, [fileURLToPath(new URL("tcp-sink.mjs", import.meta.url))]);
  const socket = connect({ host: "127.0.0.1", port: Number(await once(sink.stdout, "data")), noDelay: true });
  await once(socket, "connect");
  const message = Buffer.alloc(4 + SIZE);
  message.writeUInt32BE(SIZE);
  const began = performance.now();
  for (let sent = 0; sent < STREAMED; ) {
    socket.cork();
    for (const end = Math.min(STREAMED, sent + PER_WRITE); sent < end; sent++) socket.write(message);
    socket.uncork();
    if (socket.writableNeedDrain) await once(socket, "drain");
  }
  return (1000 * Number(await once(socket.end(), "data"))) / (performance.now() - began);
}

export default async function measure() {
  const variants = [
    { stack: "fortika" },
    { stack: "fortika", params: { hardening: "enhanced" } },
    { stack: "sequencer" },
  ];
  const [full, enhanced, sequencer, stream] = await byTurns(5, [
    ...variants.map((variant) => () => throughputOf(variant)),
    bareStream,
  ]);
  return Object.entries({ full, enhanced }).flatMap(([level, subject]) =>
    Object.entries({ sequencer, "a bare TCP stream": stream }).map(([other, reference]) => {
      return {
        title: `Saturation throughput of fortika at ${level}, against ${other}`,
        subject,
        reference,
        unit: "msg/s",
      };
    }),
  );
}
