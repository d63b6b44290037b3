import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../../errors.js";
import type { Lacks } from "../../../runtime/features.js";
import type { Tracee } from "./tracee.js";
import type { Tracer } from "./tracer.js";

const PATIENCE_MS = 10_000;
const ROUNDS = 5;

/** Some virtual machines accept breakpoints and never fire them, which would make every flip look unused. */
async function breakpointFires(tracee: Tracee, signal: AbortSignal): Promise<boolean> {
  const fired = new AbortController();
  for (let round = 0; round < ROUNDS && !fired.signal.aborted; round++) {
    const end = await tracee.frozen(signal, () => {
      const main = tracee.mainThread;
      const breakpoints = [{ address: main.position().instruction, on: "execute" } as const];
      // Here a refusal can still be caught; as the threads resume, it could not.
      main.load(breakpoints);
      return tracee.observe({ breakpoints, onHit: () => fired.abort() });
    });
    await sleep(PATIENCE_MS / 2 / ROUNDS, undefined, { signal: fired.signal }).catch(() => {});
    end();
  }
  return fired.signal.aborted;
}

/** Tries tracing and the debug registers on a throwaway process that keeps waking up. */
export async function selfTest(tracer: Tracer, pid: number): Promise<Lacks> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  let tracee: Tracee;
  try {
    tracee = tracer.attach(pid);
    await tracee.frozen(signal, () => {
      const { instruction } = tracee.mainThread.position();
      tracee.space.write(instruction, tracee.space.byteAt(instruction));
    });
  } catch (error) {
    const tracing =
      `the kernel refuses to let us trace a node and write to its code (${messageOf(error)}). ` +
      "Allow user namespaces, set kernel.yama.ptrace_scope to 0, or run with CAP_SYS_PTRACE.";
    return { tracing, activation: "it needs tracing." };
  }
  if (process.arch !== "x64") return { activation: "only x86-64's debug registers are supported." };
  const failure = await breakpointFires(tracee, signal).then((fires) => (fires ? "" : "they never fire"), messageOf);
  return failure ? { activation: `the debug registers do not work (${failure}). Use another machine.` } : {};
}
