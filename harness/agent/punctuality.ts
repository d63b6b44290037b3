import { readdirSync } from "node:fs";
import { now, sleepUntil } from "./clock.js";

const threadIds = (): number[] => readdirSync("/proc/self/task").map(Number);

/**
 * Gets a process ready to drive load and stamp events on time. A thread that wakes may wait out another's time slice,
 * of some 3 ms, unless it asks for a shorter one itself. That gives it no more of the processor, only its turns sooner.
 */
export async function becomePunctual(): Promise<void> {
  const linux = process.platform === "linux" ? await import("./libc.js") : undefined;
  const before = linux ? threadIds() : [];
  // The first alarm starts the clock's thread.
  const ticking = sleepUntil(now());
  for (const tid of linux ? [process.pid, ...threadIds().filter((id) => !before.includes(id))] : [])
    linux!.askForShortSlices(tid);
  await ticking;
}
