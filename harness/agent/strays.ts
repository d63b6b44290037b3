import { Injector } from "./memory/injector.js";
import { allProcesses, sendSignal } from "./process-table.js";

const MAX_PASSES = 10;

/**
 * Ends what the nodes of a trial left behind, such as a daemon that left its process group.
 * Only the first process of a PID namespace does this, for there every other process descends from it.
 */
export async function endStrays(): Promise<void> {
  if (process.pid !== 1) return;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    // A parent of 0 is outside the namespace: someone's `docker exec`, which is not ours to end.
    const orphans = allProcesses().filter(({ pid, parent }) => parent === 1 && pid !== Injector.sharedPid);
    if (orphans.length === 0) return;
    const { reap } = await import("./libc.js");
    for (const { pid } of orphans) sendSignal(pid, "SIGKILL");
    for (const { pid } of orphans) reap(pid);
  }
}
