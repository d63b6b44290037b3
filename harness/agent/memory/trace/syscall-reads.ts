import type { AddressSpace } from "../address-space.js";
import { ptraceRead } from "./ptrace.js";

/** What the kernel reads of a process's memory, on x86-64. No debug register sees that. */

type Span = [start: number, length: number];
type Reader = (args: number[], space: AddressSpace) => Span[];

const SYSCALL_ENTRY = 1;
const MAX_VECTOR_ENTRIES = 1024;
/** Of a call that is not listed, an argument may point to this much. */
const UNLISTED_REACH = 4096;
const RT_SIGRETURN = 15;
const MREMAP = 25;
const CLONE = 56;
const CLONE3 = 435;
const CLONE_THREAD = 0x10000n;
const FORKS = [57, 58];
/** io_submit and io_uring_enter take their buffers' addresses from elsewhere. */
const READS_ANYWHERE = [209, 426];

function wordsAt(space: AddressSpace, address: number, count: number): number[] {
  const bytes = space.read(address, 8 * count);
  return Array.from({ length: bytes.length >> 3 }, (_, index) => Number(bytes.readBigUInt64LE(8 * index)));
}

/** An array of `struct iovec`, and when `sent` also the buffers that it lists. */
function vector(space: AddressSpace, address: number, count: number, sent: boolean): Span[] {
  const words = sent ? wordsAt(space, address, 2 * Math.min(count, MAX_VECTOR_ENTRIES)) : [];
  const buffers = words.flatMap((start, index): Span[] => (index % 2 === 0 ? [[start, words[index + 1] ?? 0]] : []));
  return [[address, 16 * count], ...buffers];
}

/** A `struct msghdr`, and what it points to. */
function message(space: AddressSpace, address: number, sent: boolean): Span[] {
  const [name = 0, , entries = 0, count = 0, control = 0, controlLength = 0] = wordsAt(space, address, 6);
  const nameLength = wordsAt(space, address + 4, 1).length > 0 ? space.read(address + 8, 4).readUInt32LE() : 0;
  const extras: Span[] = [
    [name, nameLength],
    [control, controlLength],
  ];
  return [[address, 48], ...vector(space, entries, count, sent), ...(sent ? extras : [])];
}

function messages(sent: boolean): Reader {
  return ([, first, count], space) =>
    Array.from({ length: Math.min(count!, MAX_VECTOR_ENTRIES) }, (_, at) =>
      message(space, first! + 64 * at, sent),
    ).flat();
}

/** Each pair is an argument's position, and the size of what it points to. */
function structures(...pairs: [argument: number, length: number][]): Reader {
  return (args) => pairs.map(([argument, length]) => [args[argument]!, length]);
}

const nothing = structures();
const buffer: Reader = ([, start, length]) => [[start!, length!]];
const gather: Reader = ([, address, count], space) => vector(space, address!, count!, true);
const scatter: Reader = ([, address, count], space) => vector(space, address!, count!, false);

const SYSCALLS: Record<number, [name: string, reads: Reader]> = {
  0: ["read", nothing],
  1: ["write", buffer],
  3: ["close", nothing],
  7: ["poll", ([entries, count]) => [[entries!, 8 * count!]]],
  9: ["mmap", nothing],
  10: ["mprotect", nothing],
  11: ["munmap", nothing],
  12: ["brk", nothing],
  14: ["rt_sigprocmask", structures([1, 8])],
  17: ["pread", nothing],
  18: ["pwrite", buffer],
  19: ["readv", scatter],
  20: ["writev", gather],
  24: ["sched_yield", nothing],
  28: ["madvise", nothing],
  35: ["nanosleep", structures([0, 16])],
  39: ["getpid", nothing],
  44: ["sendto", (args, space) => [...buffer(args, space), [args[4]!, args[5]!]]],
  45: ["recvfrom", structures([5, 4])],
  46: ["sendmsg", ([, address], space) => message(space, address!, true)],
  47: ["recvmsg", ([, address], space) => message(space, address!, false)],
  202: ["futex", structures([0, 4], [3, 16])],
  219: ["restart_syscall", nothing],
  228: ["clock_gettime", nothing],
  230: ["clock_nanosleep", structures([2, 16])],
  232: ["epoll_wait", nothing],
  233: ["epoll_ctl", structures([3, 12])],
  281: ["epoll_pwait", structures([4, 8])],
  296: ["pwritev", gather],
  299: ["recvmmsg", messages(false)],
  307: ["sendmmsg", messages(true)],
  328: ["pwritev2", gather],
};

/** Whether the call takes the byte where no breakpoint follows: to another address, or into another process. */
function carriesOff(number: number, args: number[], space: AddressSpace, holdsByte: (span: Span) => boolean): boolean {
  if (number === MREMAP) return holdsByte([args[0]!, args[1]!]);
  const flags = number === CLONE3 ? wordsAt(space, args[0]!, 1)[0] : number === CLONE ? args[0] : undefined;
  return flags === undefined ? FORKS.includes(number) : (BigInt(flags) & CLONE_THREAD) === 0n;
}

/** The call that a stopped thread is about to make, if it reads the byte at `address` or perhaps does. */
export function syscallReading(
  tid: number,
  space: AddressSpace,
  address: number,
): { name: string; surely: boolean } | undefined {
  const info = ptraceRead("getSyscallInfo", tid, 88);
  if (info[0] !== SYSCALL_ENTRY) return undefined;
  const [stack, number, ...args] = [2, 3, 4, 5, 6, 7, 8, 9].map((word) => Number(info.readBigUInt64LE(8 * word)));
  const holdsByte = ([start, length]: Span): boolean => start <= address && address < start + length;
  const listed = SYSCALLS[number!];
  if (listed) return listed[1](args, space).some(holdsByte) ? { name: listed[0], surely: true } : undefined;
  const pointers = number === RT_SIGRETURN ? [stack!] : args;
  const mayRead =
    READS_ANYWHERE.includes(number!) ||
    carriesOff(number!, args, space, holdsByte) ||
    pointers.some((start) => holdsByte([start, UNLISTED_REACH]));
  return mayRead ? { name: `number ${number}`, surely: false } : undefined;
}
