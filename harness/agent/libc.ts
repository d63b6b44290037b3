import koffi from "koffi";

/** The few Linux system calls that Node does not offer. */

const AF_INET = 2;
const SOCK_DGRAM = 2;
const SIOCSIFFLAGS = 0x8914;
const IFF_UP = 1;

// No name: the C library that this process already runs on, whether glibc or musl.
export const libc = koffi.load(null as unknown as string);

const socket = libc.func("int socket(int, int, int)");
const close = libc.func("int close(int)");
const ioctl = libc.func("int ioctl(int, unsigned long, void *)");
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

/** Waits for a killed orphan, which Node would leave as a zombie for ever. */
export function reap(pid: number): void {
  waitpid(pid, null, 0);
}
