import type { Evidence } from "../../../history/events.js";
import { statFieldsOf } from "../../process-table.js";
import { flipByte } from "../flip-byte.js";
import type { FlipSession } from "../flip-request.js";
import { drawHeapByte, isThreadStack } from "../heap.js";
import { fileMappings, mappingAt, type Place } from "../places.js";
import { SLOTS_FOR_DATA, watchData } from "./activation.js";
import { goroutineStackTop } from "./goroutine.js";
import { effortIn, PERIODS_BEFORE_IDLE, sampleWork, stepThroughWork } from "./profile.js";
import type { Thread } from "./thread.js";
import type { Tracee } from "./tracee.js";

/** Of a stack whose bounds are not known, only the innermost frames can be found. */
const INNERMOST_BYTES = 256;
const MAX_RECORD_BYTES = 8192;

/** The process is frozen. */
async function damage(tracee: Tracee, session: FlipSession, place: Place, more: Evidence = {}): Promise<void> {
  const { request, random } = session;
  const evidence = flipByte(tracee.space, place, request.bits, random);
  const tracked = request.track && tracee.freeSlots >= SLOTS_FOR_DATA;
  if (tracked) watchData(tracee, place.address, session.decided);
  await session.flipped({ ...evidence, ...more, tracked });
}

export function flipHeap(tracee: Tracee, session: FlipSession): Promise<void> {
  const { request, random, signal } = session;
  return tracee.frozen(signal, () => damage(tracee, session, drawHeapByte(tracee.space, random, request.library)));
}

/** Above this lie the arguments and the environment. */
function mainStackStart(pid: number): number {
  return Number(statFieldsOf(pid)[25]);
}

function damageStack(tracee: Tracee, session: FlipSession, thread: Thread, caught: string): Promise<void> {
  const { space } = tracee;
  const { stack } = thread.position();
  const mappings = space.mappings();
  const mapping = mappingAt(mappings, stack);
  if (!mapping) throw new Error("its stack pointer points at no memory");
  // The C library keeps a thread's own record at the top of its stack.
  const record = process.arch === "x64" ? Number(thread.registers().fs) : 0;
  const goroutineTop = goroutineStackTop(space, thread, stack);
  let top = stack + INNERMOST_BYTES;
  if (mapping.path === "[stack]") top = mainStackStart(space.pid);
  else if (goroutineTop !== undefined) top = goroutineTop;
  else if (record < mapping.end && record > mapping.end - MAX_RECORD_BYTES) top = record;
  else if (isThreadStack(mapping, mappings[mappings.indexOf(mapping) - 1])) top = record > stack ? record : mapping.end;
  const liveBytes = Math.max(1, Math.min(top, mapping.end) - stack);
  const depth = session.random.integer(0, liveBytes - 1);
  return damage(
    tracee,
    session,
    { address: stack + depth, mapping },
    { thread: thread.name(), caught, depth, liveBytes },
  );
}

/** A sleeping thread's stack holds little but its outermost frames, so this catches one at work if it can. */
export async function flipStack(tracee: Tracee, session: FlipSession): Promise<void> {
  const { request, signal } = session;
  const code = request.library === undefined ? undefined : fileMappings(tracee.space.mappings(), /x/, request.library);
  let flip: Promise<void> | undefined;
  const strike = (thread: Thread, instruction: number): true | undefined => {
    if (flip || (code && !mappingAt(code, instruction))) return undefined;
    flip = tracee.frozen(signal, () => damageStack(tracee, session, thread, "at work"));
    // Its failure is awaited below, but perhaps only after it has come.
    flip.catch(() => {});
    return true;
  };
  if (code) session.awaiting(`it was not seen to run code of ${request.library} in time`);
  for (let round = 0; !flip && (code || round === 0); round++) {
    await sampleWork(tracee, session, effortIn(round) * PERIODS_BEFORE_IDLE * request.profileMs, strike);
    if (!flip && code) await stepThroughWork(tracee, session, round, strike);
  }
  await (flip ?? tracee.frozen(signal, () => damageStack(tracee, session, tracee.mainThread, "asleep")));
}
