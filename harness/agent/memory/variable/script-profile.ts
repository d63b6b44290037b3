import type { Debugger, Profiler } from "node:inspector";
import { setTimeout as sleep } from "node:timers/promises";
import type { FlipSession } from "../flip-request.js";
import type { Inspector } from "./inspector.js";

/** A function that ran during the profile. */
export interface ProfiledFunction extends Profiler.CoverageRange {
  scriptId: string;
  url: string;
}

function isProtocolCode(url: string, library: string | undefined): boolean {
  if (library !== undefined) return url.includes(library);
  return /^(file:|\/)/.test(url) && !url.includes("/node_modules/");
}

/**
 * Counting calls sees even the functions that are too short for any sample to fall into. It must go on to the end of the
 * session, as it also keeps the optimiser off: V8 aborts if a breakpoint appears in a function that it is inlining.
 */
export async function startCounting(inspector: Inspector): Promise<void> {
  await inspector.call("Profiler.enable");
  await inspector.call("Profiler.startPreciseCoverage", { callCount: true, detailed: false });
}

/** Waits for the profile time, and gives the functions called since the last profile. */
export async function profileScripts(inspector: Inspector, session: FlipSession): Promise<ProfiledFunction[]> {
  const { request, signal } = session;
  await sleep(request.profileMs, undefined, { signal });
  const { result } = await inspector.call<Profiler.TakePreciseCoverageReturnType>("Profiler.takePreciseCoverage");
  return result
    .filter(({ url }) => isProtocolCode(url, request.library))
    .flatMap(({ scriptId, url, functions }) => functions.map(({ ranges }) => ({ ...ranges[0]!, scriptId, url })))
    .filter(({ count }) => count > 0);
}

/** In proportion to its calls. */
export function drawFunction(profile: ProfiledFunction[], { random }: FlipSession): ProfiledFunction {
  let call = random.integer(
    1,
    profile.reduce((sum, { count }) => sum + count, 0),
  );
  for (const candidate of profile) {
    call -= candidate.count;
    if (call <= 0) return candidate;
  }
  throw new Error("the drawn call lies within the profile");
}

/** Where the function can be stopped. At a return its variables no longer matter. */
export async function placesIn(inspector: Inspector, profiled: ProfiledFunction): Promise<Debugger.Location[]> {
  const { scriptId, startOffset, endOffset } = profiled;
  const { scriptSource } = await inspector.call<Debugger.GetScriptSourceReturnType>("Debugger.getScriptSource", {
    scriptId,
  });
  const locationOf = (offset: number): Debugger.Location => {
    const lines = scriptSource.slice(0, offset).split(/\r\n|[\n\r\u2028\u2029]/);
    return { scriptId, lineNumber: lines.length - 1, columnNumber: lines.at(-1)!.length };
  };
  const { locations } = await inspector.call<Debugger.GetPossibleBreakpointsReturnType>(
    "Debugger.getPossibleBreakpoints",
    { start: locationOf(startOffset), end: locationOf(endOffset) },
  );
  return locations.filter(({ type }) => type !== "return");
}
