import { now } from "../agent/clock.js";
import type { TrialPlan } from "../campaign/plan.js";
import { type CheckSetup, rulebookOf, serviceOf } from "../checks/rulebook.js";
import { messageOf } from "../errors.js";
import type { EndEvent, TrialEvent } from "../history/events.js";
import type { Cluster, Site } from "../runtime/runtime.js";
import { hasClients } from "../workloads/workload-table.js";
import type { Briefing } from "./briefing.js";
import { Closing } from "./closing.js";
import { anyLiveNodeOwes } from "./debts.js";
import { FaultRunner } from "./fault-runner.js";
import { runWorkload } from "./load-stage.js";
import { Recorder } from "./recorder.js";
import { watchForStalls } from "./stall-watch.js";

const LEAST_POLL_MS = 5;

const READINESS = {
  stdio: 'A node must print {"type":"ready"} and a line break on stdout, and flush them.',
  driver: "A node must pass the probe of its manifest and the ready() of its driver.",
  maelstrom: "A node must answer init with init_ok, and flush the line.",
};

export interface Recording {
  /** Stamped with the agents' clock. */
  events: TrialEvent[];
  /** The start of the load on that clock, or the start of the trial if the load never began. */
  origin: number;
  logs: Record<string, string>;
}

/** Takes one trial from fresh processes to its last event. */
class Director {
  readonly #plan: TrialPlan;
  readonly #cluster: Cluster;
  readonly #recorder: Recorder;
  readonly #faults: FaultRunner;
  readonly #checks: CheckSetup;
  readonly #closing: Closing | undefined;
  #origin = now();
  #longestStall: (() => number) | undefined;
  /** When the latest flush began, on the agents' clock. */
  #readUntil: number | undefined;

  constructor(plan: TrialPlan, cluster: Cluster, recorder: Recorder, checks: CheckSetup) {
    this.#plan = plan;
    this.#cluster = cluster;
    this.#recorder = recorder;
    this.#checks = checks;
    this.#faults = new FaultRunner(plan, cluster, recorder);
    const { workload } = plan;
    const rulebook = rulebookOf(serviceOf(recorder.soFar), checks, recorder.soFar.header?.reports);
    this.#closing = hasClients(workload) ? new Closing({ ...plan, workload }, cluster, recorder, rulebook) : undefined;
  }

  readonly fail = (error: unknown): void => {
    this.#recorder.record({ t: now() + this.#cluster.clockOffset, type: "error", reason: messageOf(error) });
  };

  async run(): Promise<Recording> {
    const by = await this.#play().catch((error: unknown): "failure" => {
      this.fail(error);
      return "failure";
    });
    this.#faults.cancel();
    this.#closing?.end();
    const { agents, clockOffset } = this.#cluster;
    const end: EndEvent = { t: now() + clockOffset, type: "end", by };
    if (this.#longestStall) end.stalledMs = this.#longestStall();
    if (by !== "failure") end.readUntil = this.#readUntil;
    this.#recorder.close();
    const logs = await Promise.all([...agents].map(async ([node, agent]) => [node, await agent.stop()]));
    return {
      events: [...this.#recorder.events, end],
      origin: this.#origin + clockOffset,
      logs: Object.fromEntries(logs),
    };
  }

  async #play(): Promise<EndEvent["by"]> {
    if (!(await this.#startNodes())) return "failure";
    // A timed stack delivers long after the last broadcast, when the load's lateness no longer shows a stall.
    if (this.#recorder.soFar.header?.deliversWithinMs !== undefined) this.#longestStall = watchForStalls();
    await this.#runLoadAndFaults();
    const by = await this.#settle();
    if (this.#recorder.failed) return "failure";
    // Gathering a partition's evidence heals it, so the nodes' part of the history must end first.
    this.#recorder.close();
    await Promise.all([...this.#cluster.agents.values()].map((agent) => agent.reportUsage()));
    await this.#faults.finish();
    return by;
  }

  async #startNodes(): Promise<boolean> {
    const { nodes, startup } = this.#plan;
    const recorder = this.#recorder;
    const anyExited = (): boolean => nodes.some((node) => recorder.soFar.nodes.get(node)?.latest.crash);
    const notReady = (): string[] => nodes.filter((node) => !recorder.isReady(node));
    await Promise.all([...this.#cluster.agents.values()].map((agent) => agent.start()));
    await recorder.until(() => notReady().length === 0 || anyExited(), now() + startup);
    if (notReady().length > 0) await this.#flush();
    if (recorder.failed || anyExited()) return false;
    if (notReady().length === 0) return true;
    const duty = READINESS[this.#plan.manifest.adapter];
    throw new Error(
      `${notReady().join(", ")} did not get ready within ${startup} ms. ${duty} If it is just slow, raise "startup".`,
    );
  }

  async #runLoadAndFaults(): Promise<void> {
    await this.#faults.prepare();
    const begin = (origin: number): void => {
      this.#origin = origin;
      this.#faults.run(origin).catch(this.fail);
    };
    let done = false;
    runWorkload(this.#plan, this.#cluster, this.#recorder, begin).then(() => {
      done = true;
      this.#recorder.wake();
    }, this.fail);
    await this.#recorder.until(() => done);
  }

  /** An event may set a fault going at any time, and `settle` then counts anew from that fault's end. */
  async #settle(): Promise<"quiet" | "deadline"> {
    const faults = this.#faults;
    for (;;) {
      await this.#recorder.until(() => !faults.isUnderWay);
      const { cuesTaken } = faults;
      const { blows } = this.#recorder;
      const blowsBefore = blows.size;
      const isStirred = (): boolean =>
        faults.cuesTaken !== cuesTaken ||
        faults.isUnderWay ||
        (this.#closing !== undefined && blows.size !== blowsBefore);
      this.#closing?.begin(this.fail);
      const by = await this.#awaitCalm(isStirred);
      this.#closing?.end();
      if (isStirred() && !this.#recorder.failed) continue;
      faults.cancel();
      return by;
    }
  }

  async #awaitCalm(isStirred: () => boolean): Promise<"quiet" | "deadline"> {
    const { settle, quiet } = this.#plan;
    const recorder = this.#recorder;
    const began = now();
    const deadline = began + settle;
    let owedSince: number | undefined;
    while (!recorder.failed && !isStirred()) {
      const { activeAt } = recorder;
      const quietAt =
        owedSince === activeAt ? now() + Math.max(quiet, LEAST_POLL_MS) : Math.max(activeAt, began) + quiet;
      await recorder.until(isStirred, Math.min(quietAt, deadline));
      await this.#flush();
      if (quietAt >= deadline || now() >= deadline) break;
      // A node that is cut off may go on refusing its final operations for ever.
      if (recorder.activeAt !== activeAt && !this.#closing) continue;
      if (!this.#isBusy() && !(this.#closing?.isOwed ?? anyLiveNodeOwes(recorder.soFar, this.#checks))) return "quiet";
      owedSince = activeAt;
    }
    return "deadline";
  }

  /** Something is yet to happen that may change the outcome. */
  #isBusy(): boolean {
    const isStarting = (node: string): boolean =>
      !this.#recorder.isReady(node) && !this.#recorder.soFar.nodes.get(node)?.latest.crash;
    return this.#faults.awaitsEvidence || this.#plan.nodes.some(isStarting);
  }

  async #flush(): Promise<void> {
    this.#readUntil = now() + this.#cluster.clockOffset;
    await Promise.all([...this.#cluster.agents.values()].map((agent) => agent.flush()));
  }
}

/** Runs a trial, and leaves no process behind. An abort ends it at once, as an error. */
export async function directTrial(
  site: Site,
  { plan, header, checks }: Briefing,
  abort: AbortSignal,
): Promise<Recording> {
  const recorder = new Recorder(header);
  const cluster = await site.open(plan, recorder.record);
  const director = new Director(plan, cluster, recorder, checks);
  const onAbort = (): void => director.fail(abort.reason);
  abort.addEventListener("abort", onAbort);
  try {
    abort.throwIfAborted();
    return await director.run();
  } finally {
    abort.removeEventListener("abort", onAbort);
    await cluster.close();
  }
}
