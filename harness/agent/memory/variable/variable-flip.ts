import type { Debugger } from "node:inspector";
import type { Evidence } from "../../../history/events.js";
import { drawMask, type FlipSession } from "../flip-request.js";
import { Inspector, refuseAllButNode } from "./inspector.js";
import { variablesIn } from "./scope.js";
import { drawFunction, type ProfiledFunction, placesIn, profileScripts, startCounting } from "./script-profile.js";
import { flipValue } from "./value-flip.js";

const DRAWS_PER_PROFILE = 30;
const LEAST_PATIENCE_MS = 10;
/** A place is given up once its function should have run this many times without reaching it. */
const PATIENCE_CALLS = 3;
/** A place that has been reached once is worth this much longer a wait. */
const KNOWN_PLACE_PATIENCE = 10;

/** Takes the process's pauses one by one. A pause may come at any moment, also from a breakpoint just removed. */
class Pauses {
  readonly #inspector: Inspector;
  #frame: Debugger.CallFrame | undefined;
  #wake = (): void => {};

  constructor(inspector: Inspector) {
    this.#inspector = inspector;
    inspector.on("Debugger.paused", ({ callFrames }: Debugger.PausedEventDataType) => {
      this.#frame = callFrames[0];
      this.#wake();
    });
  }

  /** Resolves to the paused frame, if the process is paused or pauses in time. */
  async next(patienceMs: number): Promise<Debugger.CallFrame | undefined> {
    if (!this.#frame) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        setTimeout(resolve, patienceMs);
      });
    }
    return this.#frame;
  }

  async resume(): Promise<void> {
    if (!this.#frame) return;
    this.#frame = undefined;
    await this.#inspector.call("Debugger.resume");
  }
}

/** Resolves to the paused frame, or to undefined if the drawn place is on a path that is seldom taken. */
async function stopIn(
  inspector: Inspector,
  pauses: Pauses,
  profiled: ProfiledFunction,
  round: number,
  session: FlipSession,
): Promise<Debugger.CallFrame | undefined> {
  const { request, random } = session;
  const places = await placesIn(inspector, profiled);
  if (places.length === 0) return undefined;
  const { scriptId, lineNumber, columnNumber } = random.pick(places);
  const { breakpointId } = await inspector.call<Debugger.SetBreakpointReturnType>("Debugger.setBreakpoint", {
    location: { scriptId, lineNumber, columnNumber },
  });
  const patienceMs = round * Math.max(LEAST_PATIENCE_MS, (PATIENCE_CALLS * request.profileMs) / profiled.count);
  let frame: Debugger.CallFrame | undefined;
  for (let hit = 1; hit <= request.hits && (hit === 1 || frame); hit++) {
    if (frame) await pauses.resume();
    frame = await pauses.next(hit === 1 ? patienceMs : KNOWN_PLACE_PATIENCE * patienceMs);
  }
  await inspector.call("Debugger.removeBreakpoint", { breakpointId });
  return frame;
}

async function damage(
  inspector: Inspector,
  frame: Debugger.CallFrame,
  session: FlipSession,
): Promise<Evidence | undefined> {
  const { request, random } = session;
  const mask = drawMask(request.bits, random);
  for (const variable of random.shuffled(await variablesIn(inspector, frame))) {
    const change = await flipValue(inspector, variable, mask, random);
    if (!change) continue;
    const { functionName, location } = frame;
    return { function: functionName, line: location.lineNumber + 1, symbol: variable.name, ...change };
  }
  return undefined;
}

/** Stops a Node process at a place in its own code, and flips bits of a value that the code there can see. */
export async function flipVariable(pid: number, port: number, session: FlipSession): Promise<void> {
  const { request } = session;
  refuseAllButNode(pid, port);
  session.awaiting("its inspector did not open in time. A node that handles SIGUSR1 itself never opens it");
  // Once paused for the flip, the session must outlive a cancellation, or a flip could go unrecorded.
  const search = new AbortController();
  const giveUp = (): void => search.abort();
  session.signal.addEventListener("abort", giveUp);
  try {
    const inspector = await Inspector.open(pid, port, search.signal);
    const pauses = new Pauses(inspector);
    await Promise.all([inspector.call("Debugger.enable"), startCounting(inspector)]);
    for (let round = 1; ; round++) {
      session.awaiting(`it ran no code${request.library ? ` of ${request.library}` : ""} with a value to flip in time`);
      const profile = await profileScripts(inspector, session);
      for (let draw = 0; draw < DRAWS_PER_PROFILE && profile.length > 0; draw++) {
        const profiled = drawFunction(profile, session);
        const frame = await stopIn(inspector, pauses, profiled, round, session);
        if (frame?.location.scriptId === profiled.scriptId) {
          session.signal.removeEventListener("abort", giveUp);
          const evidence = await damage(inspector, frame, session);
          if (evidence) return await session.flipped({ mapping: profiled.url, ...evidence, tracked: false });
          session.signal.throwIfAborted();
          session.signal.addEventListener("abort", giveUp);
        }
        await pauses.resume();
      }
    }
  } finally {
    giveUp();
  }
}
