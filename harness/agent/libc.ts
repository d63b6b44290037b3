import type { Socket } from "node:net";
import { getPriority } from "node:os";
import koffi from "koffi";

/** The few Linux system calls that Node does not offer. */

const AF_INET = 2;
const SOCK_DGRAM = 2;
const SIOCSIFFLAGS = 0x8914;
const IFF_UP = 1;
const IPPROTO_TCP = 6;
const TCP_QUICKACK = 12;
const SCHED_SETATTR: Record<string, number> = { x64: 314, arm64: 274 };
const SCHED_FLAG_RESET_ON_FORK = 1;
const SHORTEST_SLICE_NS = 100_000;

// No name: the C library that this process already runs on, whether glibc or musl.
export const libc = koffi.load(null as unknown as string);

const socket = libc.func("int socket(int, int, int)");
const close = libc.func("int close(int)");
const ioctl = libc.func("int ioctl(int, unsigned long, void *)");
const setsockopt = libc.func("int setsockopt(int, int, int, void *, int)");
const syscall = libc.func("long syscall(long, long, void *, long)");
const waitpid = libc.func("int waitpid(int, void *, int)");

/** A new network namespace starts with its loopback interface down. */
export function bringLoopbackUp(): void {
  const request = Buffer.alloc(40);
  request.write("lo");
  request.writeInt16LE(IFF_UP, 16);
  const descriptor = socket(AF_INET, SOCK_DGRAM, 0);
  const failure = ioctl(descriptor, SIOCSIFFLAGS, request) === 0 ? undefined : koffi.errno();
  close(descriptor);
  if (failure !== undefined) throw new Error(`could not bring up the loopback interface (errno ${failure})`);
}

/** Sends the acknowledgement that TCP would put off for 40 ms, and that a peer under Nagle's rule waits for. */
export function acknowledgeNow(connection: Socket): void {
  const descriptor = (connection as { _handle?: { fd?: number } })._handle?.fd ?? -1;
  setsockopt(descriptor, IPPROTO_TCP, TCP_QUICKACK, Int32Array.of(1), 4);
}

/** Children do not inherit it. Linux before 6.12 ignores it, and a refusal costs only punctuality. */
export function askForShortSlices(tid: number): void {
  const attributes = Buffer.alloc(48);
  attributes.writeUInt32LE(attributes.length, 0);
  attributes.writeUInt32LE(SCHED_FLAG_RESET_ON_FORK, 8);
  attributes.writeInt32LE(getPriority(), 16);
  attributes.writeUInt32LE(SHORTEST_SLICE_NS, 24);
  if (process.arch in SCHED_SETATTR) syscall(SCHED_SETATTR[process.arch], tid, attributes, 0);
}

/** Waits for a killed orphan, which Node would leave as a zombie for ever. */
export function reap(pid: number): void {
  waitpid(pid, null, 0);
}
