import { once } from "node:events";

const lastTurns = new Map<number, Promise<unknown>>();

/** Runs `act` when earlier ones for the process are over. V8 has one pause for all sessions, so two would undo each other. */
export async function inTurn(pid: number, signal: AbortSignal, act: () => Promise<void>): Promise<void> {
  const earlier = lastTurns.get(pid);
  const own = Promise.race([earlier, once(signal, "abort")]).then(() => {
    signal.throwIfAborted();
    return act();
  });
  const over: Promise<unknown> = Promise.allSettled([earlier, own]).then(
    () => lastTurns.get(pid) === over && lastTurns.delete(pid),
  );
  lastTurns.set(pid, over);
  await own;
}
