import { Worker } from "node:worker_threads";

/** The host's monotonic clock in milliseconds. All processes and containers on a host read the same one. */
export function now(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e3 + nanoseconds / 1e6;
}

// setTimeout errs by a millisecond or two either way, which is more than a fast protocol's whole latency, and
// spinning would take a core from the stack. A thread asleep in Atomics.wait wakes within about 0.1 ms.
const SLEEPER = `
  const { parentPort, workerData: deadline } = require("node:worker_threads");
  for (;;) {
    const due = Atomics.load(deadline, 0);
    const leftMs = due === 0n ? Infinity : Number(due - process.hrtime.bigint()) / 1e6;
    if (leftMs > 0) Atomics.wait(deadline, 0, due, leftMs);
    else if (Atomics.compareExchange(deadline, 0, due, 0n) === due) parentPort.postMessage(0);
  }`;

interface Alarm {
  time: number;
  ring: () => void;
}

/** Latest first, so that the next to ring is at the end. */
const alarms: Alarm[] = [];
const deadline = new BigInt64Array(new SharedArrayBuffer(8));
let sleeper: Worker | undefined;

function wakeForNext(): void {
  const next = alarms.at(-1);
  if (next) sleeper?.ref();
  else sleeper?.unref();
  Atomics.store(deadline, 0, next ? BigInt(Math.max(1, Math.ceil(next.time * 1e6))) : 0n);
  Atomics.notify(deadline, 0);
}

function ringDue(): void {
  const time = now();
  while (alarms.length > 0 && alarms.at(-1)!.time <= time) alarms.pop()!.ring();
  wakeForNext();
}

function startSleeper(): Worker {
  return new Worker(SLEEPER, { eval: true, workerData: deadline, execArgv: [] }).on("message", ringDue);
}

/** Calls `ring` at `time` on the clock of {@link now}, and never earlier. Returns a function that cancels it. */
export function setAlarm(time: number, ring: () => void): () => void {
  sleeper ??= startSleeper();
  const alarm = { time, ring };
  const place = alarms.findLastIndex((other) => other.time > time) + 1;
  alarms.splice(place, 0, alarm);
  if (alarm === alarms.at(-1)) wakeForNext();
  return () => {
    const index = alarms.indexOf(alarm);
    if (index === -1) return;
    alarms.splice(index, 1);
    if (index === alarms.length) wakeForNext();
  };
}

export function sleepUntil(time: number): Promise<void> {
  return new Promise((resolve) => setAlarm(time, resolve));
}
