import { ptrace } from "./ptrace.js";

/** x86-64's four hardware breakpoints, which each thread has for itself. */

export const SLOT_COUNT = 4;

const REGISTERS_OFFSET = 848;
const STATUS = 6;
const CONTROL = 7;
/** There is no condition for reading alone. A read is an `access` that is not a `write`. */
const CONDITIONS = { execute: 0b00, write: 0b01, access: 0b11 };

/** On one byte. `execute` traps before the instruction, and the others after it. */
export interface Breakpoint {
  address: number;
  on: keyof typeof CONDITIONS;
}

export type Slots = readonly (Breakpoint | undefined)[];

function write(tid: number, register: number, value: number): void {
  ptrace("pokeUser", tid, REGISTERS_OFFSET + 8 * register, value);
}

function readStatus(tid: number): number {
  return ptrace("peekUser", tid, REGISTERS_OFFSET + 8 * STATUS) & 0b1111;
}

export function loadSlots(tid: number, loaded: Slots, wanted: Slots): void {
  let control = 0;
  let kept = 0;
  write(tid, CONTROL, 0);
  for (let slot = 0; slot < SLOT_COUNT; slot++) {
    const breakpoint = wanted[slot];
    if (!breakpoint) continue;
    control |= (1 << (2 * slot)) | (CONDITIONS[breakpoint.on] << (16 + 4 * slot));
    if (breakpoint === loaded[slot]) kept |= 1 << slot;
    else write(tid, slot, breakpoint.address);
  }
  // A hit that is yet to be reported must not be put down to the slot's next breakpoint.
  write(tid, STATUS, readStatus(tid) & kept);
  write(tid, CONTROL, control);
}

/** The breakpoints that have fired since the last call. */
export function takeHits(tid: number, loaded: Slots): Breakpoint[] {
  const status = readStatus(tid);
  if (status !== 0) write(tid, STATUS, 0);
  return loaded.filter((breakpoint, slot): breakpoint is Breakpoint => !!breakpoint && (status & (1 << slot)) !== 0);
}
