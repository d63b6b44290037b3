import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Connector } from "../adapters/adapter.js";
import { connectorFor } from "../adapters/adapter-table.js";
import { StdioAdapter } from "../adapters/stdio.js";
import type { Evidence, FaultEvent, Link } from "../history/events.js";
import { isAnswered } from "../history/events.js";
import { kindOf } from "../history/progress-fields.js";
import type { Call, ClientLimits, OperationShare } from "../workloads/operations/operation-load.js";
import type { RoundTripShare } from "../workloads/round-trip.js";
import type { LoadShare } from "../workloads/schedule.js";
import type { AgentApi, Blocked, Emit, Firewall, Launch } from "./agent-api.js";
import { CappedLog } from "./capped-log.js";
import { now } from "./clock.js";
import { LoadDriver } from "./load-driver.js";
import type { FlipOrder } from "./memory/flipper.js";
import { MemoryFaults } from "./memory/memory-faults.js";
import { Misbehaviour } from "./misbehaviour.js";
import { type ClockEvidence, NodeClock, type Skew } from "./node-clock.js";
import { NodeProcess } from "./node-process.js";
import { Orders } from "./orders.js";
import { Pauses } from "./pauses.js";
import { processEntry } from "./process-table.js";
import type { LinkRule, Tally } from "./tap/link-rule.js";
import type { Outbound } from "./tap/outbound.js";
import { type NodeTrigger, Triggers } from "./triggers.js";
import { UsageMeter } from "./usage-meter.js";

const LEAST_EXIT_PATIENCE_MS = 1000;
const STOP_POLLS = 500;

/** Supervises one node for one trial: its processes, its load, and the faults aimed at it. */
export class NodeAgent implements AgentApi {
  readonly #outbound: Outbound;
  readonly #node: string;
  readonly #launch: Launch;
  readonly #firewall: Firewall;
  readonly #connector: Connector;
  readonly #log = new CappedLog();
  readonly #pauses = new Pauses();
  readonly #triggers: Triggers;
  readonly #orders: Orders;
  readonly #misbehaviour: Misbehaviour;
  readonly #clock = new NodeClock(() => this.#speaker());
  readonly #memory: MemoryFaults;
  readonly #emit: Emit;
  #process: NodeProcess | undefined;
  #incarnation = 0;
  readonly #load: LoadDriver;
  readonly #usage = new UsageMeter();
  #stopped = false;

  /** The runtime's relays consult `outbound` on all that this node sends. */
  constructor(launch: Launch, emit: Emit, outbound: Outbound, firewall: Firewall) {
    this.#node = launch.init.node;
    this.#launch = launch;
    this.#emit = (event) => {
      if (this.#stopped) return;
      emit(event);
      if (event.type === "view" || event.type === "install") this.#orders.onView(event);
      if (kindOf(event.type)) this.#triggers.onReport(event);
      if (event.type !== "deliver" && !(event.type === "complete" && isAnswered(event))) return;
      this.#triggers.onDelivery(event.id);
      this.#load.onDelivery(event.id);
    };
    const target = (): NodeProcess | undefined =>
      this.#process?.alive && this.#process.adapter.ready ? this.#process : undefined;
    this.#connector = connectorFor(launch, outbound);
    this.#load = new LoadDriver(this.#node, target, this.#emit);
    this.#triggers = new Triggers(this.#node, outbound.gate, this.#emit);
    this.#orders = new Orders(this.#node, this.#emit);
    this.#misbehaviour = new Misbehaviour(this.#node, this.#emit);
    outbound.delays = launch.delays ?? {};
    this.#outbound = outbound;
    this.#firewall = firewall;
    this.#memory = new MemoryFaults(launch, this.#emit, () => target()?.pid);
  }

  async start(): Promise<void> {
    this.#process = new NodeProcess(this.#launch, this.#connector, ++this.#incarnation, this.#log, this.#emit);
    this.#usage.add(this.#process);
    this.#clock.onStart();
    void this.#process.ended.then(() => this.#afterExit());
    await this.#memory.ready();
  }

  runLoad(share: LoadShare, startAt: number): Promise<void> {
    return this.#load.runSchedule(share, startAt);
  }

  runRoundTrips(share: RoundTripShare, startAt: number): Promise<void> {
    return this.#load.runRoundTrips(share, startAt);
  }

  runOperations(share: OperationShare, startAt: number): Promise<void> {
    return this.#load.runOperations(share, startAt);
  }

  perform(call: Call, limits: ClientLimits): Promise<boolean> {
    return this.#load.clients.perform(call, limits);
  }

  async resetUsage(first: boolean): Promise<void> {
    this.#usage.reset(first);
    this.#outbound.traffic.reset();
  }

  async reportUsage(): Promise<void> {
    const sent = this.#outbound.traffic.total();
    this.#emit({
      t: now(),
      node: this.#node,
      type: "usage",
      ...this.#usage.total(),
      ...(Object.keys(sent).length > 0 && { sent }),
    });
  }

  async kill(fault: number, signal: NodeJS.Signals, patienceMs: number): Promise<boolean> {
    const target = this.#liveProcess(fault);
    if (!target) return false;
    this.#usage.read();
    target.kill(signal);
    const exit = target.ended.then((crash) => {
      if (!crash?.injected) return false;
      this.#report(fault, "effect", { sent: signal, exit: crash.signal ?? crash.code ?? 0 });
      return true;
    });
    // A stopped process takes any signal but SIGKILL only when it runs again.
    while (target.alive && this.#pauses.willEnd) await Promise.race([exit, this.#pauses.nextEnd()]);
    const waited = sleep(Math.max(patienceMs, LEAST_EXIT_PATIENCE_MS), false, { ref: false });
    if (await Promise.race([exit, waited])) return true;
    this.#report(fault, "miss", { reason: `${signal} did not end ${this.#node}` });
    return false;
  }

  async restart(wipe: boolean): Promise<void> {
    if (this.#stopped || this.#process?.alive) return;
    const { dataDir } = this.#launch.init;
    for (const name of wipe ? readdirSync(dataDir) : []) rmSync(join(dataDir, name), { recursive: true, force: true });
    this.#outbound.gate.revive();
    this.#log.remark(`restarted as incarnation ${this.#incarnation + 1}${wipe ? ", with its data wiped" : ""}`);
    this.#emit({ t: now(), node: this.#node, type: "restart", wiped: wipe || undefined });
    await this.start();
  }

  async order(fault: number, type: "join" | "leave", group?: string): Promise<boolean> {
    const adapter = this.#liveProcess(fault)?.adapter;
    if (!(adapter instanceof StdioAdapter)) return false;
    const line = { type, ...(group !== undefined && { group }) };
    adapter.send(() => line);
    return this.#orders.add(fault, line, adapter.isMember(group));
  }

  async dropOrder(fault: number): Promise<void> {
    this.#orders.drop(fault);
  }

  async misbehave(fault: number, as: string): Promise<boolean> {
    const adapter = this.#liveProcess(fault)?.adapter;
    if (!(adapter instanceof StdioAdapter)) return false;
    this.#misbehaviour.begin(fault, as, adapter);
    return true;
  }

  async behave(fault: number): Promise<void> {
    this.#misbehaviour.end(fault);
  }

  skewClock(fault: number, skew: Skew): Promise<ClockEvidence> {
    return this.#clock.skew(fault, skew);
  }

  async mendClock(fault: number): Promise<void> {
    this.#clock.mend(fault);
  }

  async pause(fault: number, forGood: boolean): Promise<void> {
    const target = this.#liveProcess(fault);
    if (!target) return;
    this.#pauses.add(fault, forGood);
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
    if (this.#pauses.remove(fault)) this.#process?.signal("SIGCONT");
    this.#outbound.gate.release(fault);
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

  awaitTrigger(fault: number, trigger: NodeTrigger): Promise<boolean> {
    return this.#triggers.arm(fault, trigger);
  }

  async disarmTrigger(fault: number): Promise<number> {
    return this.#triggers.disarm(fault);
  }

  async releaseOutput(fault: number): Promise<void> {
    // A node that this fault has frozen at its trigger has, to its peers, sent nothing since.
    if (!this.#pauses.faults.includes(fault)) this.#outbound.gate.release(fault);
  }

  async startFlips(order: FlipOrder): Promise<void> {
    if (order.every !== undefined || this.#liveProcess(order.fault)) this.#memory.start(order);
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
    const lastWords = this.#process?.alive && this.#process.adapter.lastWords;
    if (lastWords) this.#note(lastWords);
    if (this.#log.overflowed) this.#note("flooded its log; the start and the end are kept.");
    this.#stopped = true;
    this.#triggers.disarmAll();
    this.#process?.kill("SIGKILL");
    this.#load.cancel();
    this.#connector.close?.();
    await this.#memory.close();
    await this.#process?.ended;
    return this.#log.text();
  }

  /** Pauses end with their process, and what it wrote after a trigger dies with it. */
  #afterExit(): void {
    this.#load.onExit();
    this.#orders.dropAll();
    const { gate } = this.#outbound;
    if (gate.isHeld) gate.silence();
    for (const fault of this.#pauses.faults) {
      this.#pauses.remove(fault);
      gate.release(fault);
    }
  }

  /** The adapter of a live process that speaks the node protocol. */
  #speaker(): StdioAdapter | undefined {
    return this.#process?.alive && this.#process.adapter instanceof StdioAdapter ? this.#process.adapter : undefined;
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
