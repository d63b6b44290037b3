import { constants } from "node:os";
import koffi from "koffi";
import { libc } from "../../libc.js";

/** ptrace(2) and waitpid(2), in words. All calls must come from one thread: the tracer is a thread, not a process. */

const REQUESTS = {
  peekUser: 3,
  pokeUser: 6,
  continue: 7,
  step: 9,
  getRegisters: 12,
  detach: 17,
  runToSyscall: 24,
  getEventMessage: 0x4201,
  getSignalInfo: 0x4202,
  seize: 0x4206,
  interrupt: 0x4207,
  listen: 0x4208,
  getSyscallInfo: 0x420e,
};
type Request = keyof typeof REQUESTS;

const WNOHANG = 1;
const WALL = 0x40000000;
const EVENT_CLONE = 3;
const EVENT_STOP = 128;
/** PTRACE_O_TRACESYSGOOD and PTRACE_O_TRACECLONE. */
export const SEIZE_OPTIONS = 0x1 | 0x8;
const { SIGTRAP } = constants.signals;

const withNumber = libc.func("long ptrace(long, long, uintptr_t, uintptr_t)");
const withBuffer = libc.func("long ptrace(long, long, uintptr_t, void *)");
const waitpid = libc.func("int waitpid(int, void *, int)");

/** The thread has been killed, which can happen at any moment. */
export class ThreadGone extends Error {
  constructor() {
    super("its process ended first");
  }
}

export function ptrace(request: Request, tid: number, address = 0, data: number | Buffer = 0): number {
  koffi.errno(0);
  const call = typeof data === "number" ? withNumber : withBuffer;
  const result = Number(call(REQUESTS[request], tid, address, data));
  const errno = result === -1 ? koffi.errno() : 0;
  if (errno === 0) return result;
  if (errno === constants.errno.ESRCH) throw new ThreadGone();
  const name = Object.entries(constants.errno).find(([, number]) => number === errno)?.[0];
  throw new Error(`ptrace's ${request} failed with ${name ?? errno}`);
}

/** The structure that a request fills in. */
export function ptraceRead(request: Request, tid: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  ptrace(request, tid, length, bytes);
  return bytes;
}

export function unlessGone(act: () => void): void {
  try {
    act();
  } catch (error) {
    if (!(error instanceof ThreadGone)) throw error;
  }
}

export type Stop =
  | { tid: number; kind: "exit" | "interrupt" | "job-control" | "clone" | "syscall" }
  | { tid: number; kind: "signal"; signal: number };

const status = Buffer.alloc(4);

/** The next report of any traced thread, if one is waiting. */
export function nextStop(): Stop | undefined {
  const tid: number = waitpid(-1, status, WNOHANG | WALL);
  if (tid <= 0) return undefined;
  const [marker, signal, event] = [status[0]!, status[1]!, status[2]!];
  if (marker !== 0x7f) return { tid, kind: "exit" };
  if (event === EVENT_STOP) return { tid, kind: signal === SIGTRAP ? "interrupt" : "job-control" };
  if (event === EVENT_CLONE) return { tid, kind: "clone" };
  return signal === (SIGTRAP | 0x80) ? { tid, kind: "syscall" } : { tid, kind: "signal", signal };
}
