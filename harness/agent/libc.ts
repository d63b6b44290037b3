import type { Socket } from "node:net";
import koffi from "koffi";

/** The few Linux system calls that Node does not offer. */

const AF_INET = 2;
const SOCK_DGRAM = 2;
const SIOCSIFFLAGS = 0x8914;
const IFF_UP = 1;
const IPPROTO_TCP = 6;
const TCP_QUICKACK = 12;

// No name: the C library that this process already runs on, whether glibc or musl.
export const libc = koffi.load(null as unknown as string);

const socket = libc.func("int socket(int, int, int)");
const close = libc.func("int close(int)");
const ioctl = libc.func("int ioctl(int, unsigned long, void *)");
const setsockopt = libc.func("int setsockopt(int, int, int, void *, int)");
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

/** Waits for a killed orphan, which Node would leave as a zombie for ever. */
export function reap(pid: number): void {
  waitpid(pid, null, 0);
}
