import { fileURLToPath } from "node:url";
import { median, runOf } from "./measuring.mjs";

const IDLE = {
  nodes: 1,
  trials: 5,
  lateness: "1m",
  variants: { idle: { stack: fileURLToPath(new URL("../fixtures/idle", import.meta.url)) } },
};

async function punctuality() {
  const workload = { rate: 1000, duration: "3s", warmup: "500ms" };
  return runOf({ ...IDLE, workload }, ({ trials }, eventsOf) => {
    const early = trials.flatMap(eventsOf).filter(({ type, t, due }) => type === "broadcast" && t < due);
    return [
      { title: "Broadcasts that were sent early, of 17,500", value: early.length, unit: "", atMost: 0 },
      {
        title: "The load's p99 lateness at 1,000 a second",
        value: median(trials.map(({ metrics }) => metrics.lateness_p99_ms)),
        unit: "ms",
        atMost: 1,
      },
    ];
  });
}

/** Offered more than it can take, the harness sets the pace. Each message makes two events. */
async function capacity() {
  const workload = { rate: 500_000, messages: 250_000 };
  return runOf({ ...IDLE, workload, settle: "1m" }, ({ trials }) => {
    const value = 2 * median(trials.map(({ metrics }) => metrics.throughput_per_s));
    return {
      title: "Events driven and recorded, with a stack that does nothing",
      value,
      unit: "a second",
      atLeast: 50_000,
    };
  });
}

export default async function measure() {
  return [...(await punctuality()), await capacity()];
}
