import { setTimeout as sleep } from "node:timers/promises";
import type { Mapping } from "../address-space.js";
import type { FlipSession } from "../flip-request.js";
import { mappingAt } from "../places.js";
import type { Thread } from "./thread.js";
import type { Tracee } from "./tracee.js";

/** A process that no sample finds at work in this many profile times counts as idle. */
export const PERIODS_BEFORE_IDLE = 3;

const SAMPLE_MS = 1;
const STEPS_PER_ROUND = 2000;
const MOST_DOUBLINGS = 5;
const STEP_POLL_MS = 5;
const LONGEST_IDLE_MS = 5000;
/** Our own stop can end a wait with EINTR, and the code that handles that is not the process's usual work. */
const DISTURBED_STEPS = 200;

/** Sampling grows with stepping, so that a search never steps for more than a quarter of its time. */
export function effortIn(round: number): number {
  return 2 ** Math.min(round, MOST_DOUBLINGS);
}

/**
 * Stops threads that are at work, outside any system call, and shows each to `visit` while it stands still. It ends
 * after `durationMs`, or with the first result of `visit`.
 */
export async function sampleWork<Result>(
  tracee: Tracee,
  { random, signal }: FlipSession,
  durationMs: number,
  visit: (thread: Thread, instruction: number) => Result | undefined | Promise<Result | undefined>,
): Promise<Result | undefined> {
  const end = performance.now() + durationMs;
  do {
    for (const thread of random.shuffled(tracee.threads.filter((one) => one.state() === "R"))) {
      const result = await tracee.held(thread, signal, () => {
        const { instruction, inSyscall } = thread.position();
        return inSyscall ? undefined : visit(thread, instruction);
      });
      if (result !== undefined) return result;
    }
    await sleep(SAMPLE_MS, undefined, { signal });
  } while (performance.now() < end);
  return undefined;
}

/**
 * Single-steps whatever runs for a while, which sees work that is too brief for any sample to fall into. A sleeping
 * process is seen from its waking on, so each `round` goes twice as far as the one before.
 */
export async function stepThroughWork(
  tracee: Tracee,
  { request, signal }: FlipSession,
  round: number,
  visit: (thread: Thread, instruction: number) => void,
): Promise<void> {
  const effort = effortIn(round);
  const stepsOf = new Map<Thread, number>();
  let steps = 0;
  let end = (): void => {};
  const onStep = (thread: Thread): void => {
    stepsOf.set(thread, (stepsOf.get(thread) ?? 0) + 1);
    if (stepsOf.get(thread)! <= DISTURBED_STEPS) return;
    if (++steps === effort * STEPS_PER_ROUND) end();
    visit(thread, thread.position().instruction);
  };
  try {
    await tracee.frozen(signal, () => {
      end = tracee.observe({ onStep });
    });
    const giveUpAt = performance.now() + LONGEST_IDLE_MS;
    while (steps === 0 && performance.now() < giveUpAt) await sleep(STEP_POLL_MS, undefined, { signal });
    const deadline = performance.now() + effort * request.profileMs;
    while (steps < effort * STEPS_PER_ROUND && performance.now() < deadline)
      await sleep(STEP_POLL_MS, undefined, { signal });
  } finally {
    end();
  }
}

/** Addresses of instructions that the process was seen to run within `code`, each as often as it was seen. */
export async function profileCode(
  tracee: Tracee,
  session: FlipSession,
  code: Mapping[],
  round: number,
): Promise<number[]> {
  const seen: number[] = [];
  const note = (_: Thread, instruction: number): undefined => {
    if (mappingAt(code, instruction)) seen.push(instruction);
  };
  for (let period = 0; period < effortIn(round) * PERIODS_BEFORE_IDLE && seen.length === 0; period++) {
    await sampleWork(tracee, session, session.request.profileMs, note);
  }
  if (seen.length === 0) await stepThroughWork(tracee, session, round, note);
  return seen;
}
