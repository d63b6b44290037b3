import { readdirSync, readFileSync } from "node:fs";
import { codeOf } from "../errors.js";

export interface ProcessEntry {
  pid: number;
  /** As in proc(5): R running, S sleeping, T stopped, t stopped by a tracer, Z dead. */
  state: string;
  parent: number;
  group: number;
  /** When it started, in ticks since the boot. With the PID, this tells it from any other process. */
  startTicks: number;
  residentPages: number;
}

/** The fields of /proc/PID/stat from the state on. The program's name before them may hold spaces and parentheses. */
export function statFieldsOf(pid: number): string[] {
  const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
  return stat.slice(stat.lastIndexOf(")") + 2).split(" ");
}

/** Undefined if the process is gone, or if the system has no /proc. */
export function processEntry(pid: number): ProcessEntry | undefined {
  let fields: string[];
  try {
    fields = statFieldsOf(pid);
  } catch {
    return undefined;
  }
  return {
    pid,
    state: fields[0]!,
    parent: Number(fields[1]),
    group: Number(fields[2]),
    startTicks: Number(fields[19]),
    residentPages: Number(fields[21]),
  };
}

export function allProcesses(): ProcessEntry[] {
  return readdirSync("/proc").flatMap((name) => (/^\d+$/.test(name) && processEntry(Number(name))) || []);
}

/** A command may be a wrapper such as a shell script. The largest process of its group is the one that does the work. */
export function mainProcessOf(group: number): number {
  const members = allProcesses().filter((entry) => entry.group === group);
  return members.sort((a, b) => b.residentPages - a.residentPages)[0]?.pid ?? group;
}

/** A negative `pid` means a process group. Returns false if there was nothing left to signal. */
export function sendSignal(pid: number, signal: NodeJS.Signals): boolean {
  try {
    return process.kill(pid, signal);
  } catch (error) {
    // macOS answers EPERM for a group of dead processes.
    if (codeOf(error) === "ESRCH" || codeOf(error) === "EPERM") return false;
    throw error;
  }
}
