import { flipByte } from "../flip-byte.js";
import type { FlipSession } from "../flip-request.js";
import { fileMappings, mappingAt } from "../places.js";
import { SLOTS_FOR_CODE, watchCode } from "./activation.js";
import { instructionAt } from "./instructions.js";
import { profileCode } from "./profile.js";
import type { Tracee } from "./tracee.js";

const FIRST_PATIENCE_MS = 25;
const DRAWS_PER_PROFILE = 4;

/** Flips a bit of the instruction at `address`, all bits being equally likely. The process is frozen. */
async function damage(tracee: Tracee, session: FlipSession, address: number, hits: number): Promise<void> {
  const { space } = tracee;
  const { request, random } = session;
  const mapping = mappingAt(fileMappings(space.mappings(), /x/, request.library), address);
  if (!mapping) throw new Error("the profiled code has been unloaded");
  const { length, text } = instructionAt(space, address);
  const place = { address: address + random.integer(0, length - 1), mapping };
  const evidence = flipByte(space, place, request.bits, random);
  const change = text && { instruction: text, becomes: instructionAt(space, address).text! };
  const tracked = request.track && tracee.freeSlots >= SLOTS_FOR_CODE;
  if (tracked) watchCode(tracee, address, session.decided);
  await session.flipped({ ...evidence, ...change, hits, tracked });
}

/** Resolves to false if the breakpoint is left alone for `patienceMs`. */
async function damageAtBreakpoint(
  tracee: Tracee,
  session: FlipSession,
  address: number,
  patienceMs: number,
): Promise<boolean> {
  const { request, signal } = session;
  let hits = 0;
  let flip: Promise<void> | undefined;
  let end = (): void => {};
  let timer: NodeJS.Timeout | undefined;
  let wake = (): void => {};
  const woken = new Promise<void>((resolve) => {
    wake = resolve;
  });
  signal.addEventListener("abort", wake);
  try {
    await tracee.frozen(signal, () => {
      timer = setTimeout(wake, patienceMs);
      if (tracee.freeSlots < SLOTS_FOR_CODE) return;
      end = tracee.observe({
        breakpoints: [{ address, on: "execute" }],
        onHit(thread): void {
          timer?.refresh();
          if (++hits < request.hits) return;
          end();
          // This execution is still sound, so whether the damage is ever used is an open question.
          flip = tracee.frozen(signal, () =>
            tracee.step(thread, signal).then(() => damage(tracee, session, address, hits)),
          );
          wake();
        },
      });
    });
    await woken;
  } finally {
    end();
    clearTimeout(timer);
    signal.removeEventListener("abort", wake);
  }
  await flip;
  return flip !== undefined;
}

export async function flipText(tracee: Tracee, session: FlipSession): Promise<void> {
  const { request, random, signal } = session;
  const { space } = tracee;
  for (let round = 0, patienceMs = FIRST_PATIENCE_MS; ; round++) {
    const code = fileMappings(space.mappings(), /x/, request.library);
    if (round === 0)
      session.awaiting(`it was not seen to run code${request.library ? ` of ${request.library}` : ""} in time`);
    const seen = await profileCode(tracee, session, code, round);
    // Stepping over a system call could take for ever.
    let usable = seen.filter((address) => instructionAt(space, address).text !== "syscall");
    for (let draw = 0; draw < DRAWS_PER_PROFILE && usable.length > 0; draw++) {
      const address = random.pick(usable);
      if (!request.track || tracee.freeSlots < SLOTS_FOR_CODE) {
        return tracee.frozen(signal, () => damage(tracee, session, address, 0));
      }
      session.awaiting(
        `it did not run the profiled code ${request.hits > 1 ? `${request.hits} more times` : "again"} in time`,
      );
      if (await damageAtBreakpoint(tracee, session, address, patienceMs)) return;
      usable = usable.filter((other) => other !== address);
    }
    if (seen.length > 0) patienceMs *= 2;
  }
}
