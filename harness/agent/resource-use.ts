import { readdirSync, readFileSync } from "node:fs";
import { allProcesses, statFieldsOf } from "./process-table.js";

/** Linux counts times in /proc in hundredths of a second, whatever its own tick. */
const TICK_MS = 10;

export interface ResourceUse {
  cpuMs: number;
  peakBytes: number;
}

function read(path: string): string {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return "";
  }
}

/** The scheduler's count is exact but forgets threads that have ended, and ticks are coarse. Each can only fall short. */
function useOf(pid: number): ResourceUse | undefined {
  try {
    const threads = readdirSync(`/proc/${pid}/task`);
    const [user, system, childUser, childSystem] = statFieldsOf(pid).slice(11).map(Number);
    const nanoseconds = threads.reduce(
      (sum, tid) => sum + Number(read(`/proc/${pid}/task/${tid}/schedstat`).split(" ")[0]),
      0,
    );
    const ownMs = Math.max(nanoseconds / 1e6, TICK_MS * (user! + system!));
    const peakKiB = /VmHWM:\s*(\d+)/.exec(read(`/proc/${pid}/status`))![1];
    return { cpuMs: ownMs + TICK_MS * (childUser! + childSystem!), peakBytes: 1024 * Number(peakKiB) };
  } catch {
    return undefined;
  }
}

/** Reads what one process group has used. It knows nothing where there is no /proc. */
export class GroupUse {
  readonly #group: number;
  #members: number[];

  constructor(group: number) {
    this.#group = group;
    this.#members = [group];
  }

  /** Takes a while on a host with many processes, so it is kept apart from reading. */
  findMembers(): void {
    if (process.platform !== "linux") return;
    this.#members = allProcesses().flatMap(({ pid, group }) => (group === this.#group ? pid : []));
  }

  read(): ResourceUse | undefined {
    const uses = this.#members.flatMap((pid) => useOf(pid) ?? []);
    if (uses.length === 0) return undefined;
    return uses.reduce((sum, use) => ({ cpuMs: sum.cpuMs + use.cpuMs, peakBytes: sum.peakBytes + use.peakBytes }));
  }
}
