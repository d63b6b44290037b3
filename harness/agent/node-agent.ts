import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Evidence, FaultEvent, Link } from "../history/events.js";
import type { LoadShare } from "../workloads/broadcast.js";
import type { AgentApi, Blocked, Emit, Firewall, Launch } from "./agent-api.js";
import { CappedLog } from "./capped-log.js";
import { now } from "./clock.js";
import { driveLoad, type LoadRun } from "./load-driver.js";
import type { FlipOrder } from "./memory/flipper.js";
import { MemoryFaults } from "./memory/memory-faults.js";
import { NodeProcess } from "./node-process.js";
import { processEntry } from "./process-table.js";
import type { LinkRule, Tally } from "./tap/link-rule.js";
import type { Outbound } from "./tap/outbound.js";

const LEAST_EXIT_PATIENCE_MS = 1000;
const STOP_POLLS = 500;

/** Supervises one node for one trial: its processes, its load, and the faults aimed at it. */
export class NodeAgent implements AgentApi {
  readonly #outbound: Outbound;
  readonly #node: string;
  readonly #launch: Launch;
  readonly #firewall: Firewall;
  readonly #log = new CappedLog();
  readonly #pauses = new Set<number>();
  readonly #memory: MemoryFaults;
  readonly #emit: Emit;
  #process: NodeProcess | undefined;
  #incarnation = 0;
  #load: LoadRun | undefined;
  #stopped = false;

  /** The runtime's relays consult `outbound` on all that this node sends. */
  constructor(launch: Launch, emit: Emit, outbound: Outbound, firewall: Firewall) {
    this.#node = launch.init.node;
    this.#launch = launch;
    this.#emit = (event) => {
      if (!this.#stopped) emit(event);
    };
    this.#outbound = outbound;
    this.#firewall = firewall;
    this.#memory = new MemoryFaults(launch, this.#emit, () => (this.#process?.alive ? this.#process.pid : undefined));
  }

  async start(): Promise<void> {
    this.#process = new NodeProcess(this.#launch, ++this.#incarnation, this.#log, this.#emit);
  }

  runLoad(share: LoadShare, startAt: number): Promise<void> {
    this.#load = driveLoad(this.#node, share, startAt, () => this.#process, this.#emit);
    return this.#load.done;
  }

  async kill(fault: number, signal: NodeJS.Signals, patienceMs: number): Promise<boolean> {
    const target = this.#liveProcess(fault);
    if (!target) return false;
    target.kill(signal);
    const exit = target.ended.then((crash) => {
      if (!crash?.injected) return false;
      this.#report(fault, "effect", { sent: signal, exit: crash.signal ?? crash.code ?? 0 });
      return true;
    });
    const waited = sleep(Math.max(patienceMs, LEAST_EXIT_PATIENCE_MS), false, { ref: false });
    if (await Promise.race([exit, waited])) return true;
    this.#report(fault, "miss", { reason: `${signal} did not end ${this.#node}` });
    return false;
  }

  async restart(): Promise<void> {
    if (this.#stopped || this.#process?.alive) return;
    this.#pauses.clear();
    this.#log.remark(`restarted as incarnation ${this.#incarnation + 1}`);
    this.#emit({ t: now(), node: this.#node, type: "restart" });
    await this.start();
  }

  async pause(fault: number, forGood: boolean): Promise<void> {
    const target = this.#liveProcess(fault);
    if (!target) return;
    this.#pauses.add(fault);
    target.signal("SIGSTOP");
    for (let poll = 0; poll < STOP_POLLS && target.alive; poll++) {
      // Without /proc there is only the kernel's word: no process can ignore SIGSTOP.
      if (process.platform !== "linux" || processEntry(target.pid!)?.state.toUpperCase() === "T") {
        this.#report(fault, "effect", { state: "stopped" }, forGood ? "paused" : undefined);
        return;
      }
      await sleep(1);
    }
    this.#report(fault, "miss", { reason: `${this.#node} did not stop` });
  }

  async resume(fault: number): Promise<void> {
    if (this.#pauses.delete(fault) && this.#pauses.size === 0) this.#process?.signal("SIGCONT");
  }

  cut(fault: number, links: Link[]): Promise<void> {
    return this.#firewall.cut(fault, links);
  }

  heal(fault: number): Promise<Blocked> {
    return this.#firewall.heal(fault);
  }

  async addRule(rule: LinkRule): Promise<void> {
    this.#outbound.addRule(rule);
  }

  async removeRule(fault: number): Promise<Tally> {
    return this.#outbound.removeRule(fault);
  }

  async rememberSent(): Promise<void> {
    this.#outbound.rememberSent();
  }

  async startFlips(order: FlipOrder): Promise<void> {
    if (this.#liveProcess(order.fault)) this.#memory.start(order);
  }

  stopFlips(fault: number): Promise<void> {
    return this.#memory.stop(fault);
  }

  async flush(): Promise<void> {
    await this.#memory.flush();
    // Two turns of the event loop hold a whole poll of the pipes, wherever in a turn this is called.
    await nextTurn();
    await nextTurn();
    const current = this.#process;
    if (current && !current.alive) await current.ended;
  }

  async stop(): Promise<string> {
    if (this.#process?.alive && this.#process.adapter.hasStoppedReading) this.#note("had stopped reading its stdin.");
    if (this.#log.overflowed) this.#note("flooded its log; the start and the end are kept.");
    this.#stopped = true;
    this.#load?.cancel();
    this.#process?.kill("SIGKILL");
    await this.#memory.close();
    await this.#process?.ended;
    return this.#log.text();
  }

  #liveProcess(fault: number): NodeProcess | undefined {
    if (this.#process?.alive) return this.#process;
    this.#report(fault, "miss", { reason: `${this.#node} was already dead` });
    return undefined;
  }

  #report(fault: number, phase: "effect" | "miss", evidence: Evidence, leaves?: FaultEvent["leaves"]): void {
    this.#emit({ t: now(), type: "fault", fault, phase, node: this.#node, leaves, evidence });
  }

  #note(reason: string): void {
    this.#emit({ t: now(), node: this.#node, type: "note", reason });
  }
}
