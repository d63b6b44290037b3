import { crc32 } from "node:zlib";
import type { LoadShare } from "../workloads/broadcast.js";
import { payloadMaker } from "../workloads/payloads.js";
import type { Emit } from "./agent-api.js";
import { now, setAlarm } from "./clock.js";
import type { NodeProcess } from "./node-process.js";

/** A driver that has fallen behind catches up in steps, so that deliveries are still read and stamped meanwhile. */
const MAX_BURST = 256;

export interface LoadRun {
  done: Promise<void>;
  cancel(): void;
}

/** Hands a node its broadcasts at their planned times, whatever became of the earlier ones. */
export function driveLoad(
  node: string,
  share: LoadShare,
  startAt: number,
  current: () => NodeProcess | undefined,
  emit: Emit,
): LoadRun {
  const payloadOf = payloadMaker(share.size, share.seed);
  const broadcast = (ordinal: number, due: number): void => {
    const target = current();
    if (!target?.alive || !target.adapter.ready) return;
    const id = `${node}-${ordinal}`;
    const t = now();
    target.adapter.send(() => ({ type: "broadcast", id, payload: payloadOf(id, ordinal) }));
    emit({ t, node, type: "broadcast", id, crc: crc32(payloadOf(id, ordinal)), due });
  };

  let next = 0;
  let cancelAlarm = (): void => {};
  const done = new Promise<void>((resolve) => {
    const sendWhatIsDue = (): void => {
      const burstEnd = next + MAX_BURST;
      while (next < share.offsets.length) {
        const due = startAt + share.offsets[next]!;
        const time = now();
        if (due > time || next === burstEnd) {
          cancelAlarm = setAlarm(Math.max(due, time), sendWhatIsDue);
          return;
        }
        broadcast(++next, due);
      }
      resolve();
    };
    sendWhatIsDue();
  });
  return { done, cancel: () => cancelAlarm() };
}
