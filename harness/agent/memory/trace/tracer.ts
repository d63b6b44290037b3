import { nextStop, ptrace, unlessGone } from "./ptrace.js";
import { Tracee } from "./tracee.js";

/** A busy tracee has always another report, and orders must get their turn too. */
const REPORTS_PER_TURN = 100;

/** Traces any number of processes. It collects every child's status, so its own process must start none. */
export class Tracer {
  readonly #tracees = new Map<number, Tracee>();

  constructor() {
    process.on("SIGCHLD", () => this.#collect());
  }

  attach(pid: number): Tracee {
    const known = this.#tracees.get(pid);
    if (known) return known;
    const tracee = new Tracee(pid);
    try {
      tracee.seize();
    } catch (error) {
      tracee.space.close();
      throw error;
    }
    this.#tracees.set(pid, tracee);
    tracee.ended.addEventListener("abort", () => this.#tracees.delete(pid));
    return tracee;
  }

  #collect(): void {
    for (let report = 0; report < REPORTS_PER_TURN; report++) {
      const stop = nextStop();
      if (!stop) return;
      const isOurs = [...this.#tracees.values()].some((tracee) => tracee.take(stop));
      // clone(2) can also make a process of its own.
      if (!isOurs && stop.kind !== "exit") unlessGone(() => ptrace("detach", stop.tid));
    }
    setImmediate(() => this.#collect());
  }
}
