import { now, setAlarm } from "../agent/clock.js";
import type { TrialPlan } from "../campaign/plan.js";
import { faultTypeOf, type PlannedFault } from "../faults/fault-table.js";
import type { Stage } from "../faults/fault-type.js";
import type { Cluster } from "../runtime/runtime.js";
import { Cue } from "./cue.js";
import type { Recorder } from "./recorder.js";

/** Starts and ends a trial's faults on time. */
export class FaultRunner {
  readonly #plan: TrialPlan;
  readonly #cluster: Cluster;
  readonly #recorder: Recorder;
  readonly #alarms = new Set<() => void>();
  readonly #endings: (() => Promise<void>)[] = [];
  readonly #awaited: number[] = [];
  /** By the fault's position. */
  readonly #cues: Cue[] = [];
  readonly #unfinished = new Set<Cue>();
  #cancelled = false;

  constructor(plan: TrialPlan, cluster: Cluster, recorder: Recorder) {
    this.#plan = plan;
    this.#cluster = cluster;
    this.#recorder = recorder;
  }

  async prepare(): Promise<void> {
    const { faults } = this.#plan;
    await Promise.all(faults.map((fault, position) => faultTypeOf(fault).prepare?.(fault, this.#stageFor(position))));
  }

  /** Rejects if a fault fails. A trigger may keep it from ever resolving. `startAt` is on the lane's clock. */
  async run(startAt: number): Promise<void> {
    await Promise.all(this.#plan.faults.map((fault, position) => this.#play(fault, position, startAt)));
  }

  /** A fault is yet to start or to end by the clock. One that has no end, or that waits for an event, does not count. */
  get isUnderWay(): boolean {
    return [...this.#unfinished].some((cue) => !cue.isWaiting);
  }

  /** Grows whenever an event sets a fault going. */
  get cuesTaken(): number {
    return this.#cues.reduce((sum, cue) => sum + cue.arrivals, 0);
  }

  /** A fault is armed and still waits for its chance. */
  get awaitsEvidence(): boolean {
    const { faults } = this.#recorder.soFar;
    const lacksEvidence = (position: number): boolean =>
      !faults.some(({ fault, phase }) => fault === position && phase === "effect");
    return this.#unfinished.size > 0 || this.#awaited.some(lacksEvidence);
  }

  /** From now on no fault starts, and none takes a further step. */
  cancel(): void {
    this.#cancelled = true;
    for (const cue of this.#cues) cue.cancel();
    for (const cancel of this.#alarms) cancel();
  }

  /** Gathers the evidence of the faults that last to the end, and the reasons of those that never began. */
  async finish(): Promise<void> {
    await Promise.all([...this.#endings.map((end) => end()), ...this.#cues.map((cue) => cue.reportMiss())]);
  }

  async #play(fault: PlannedFault, position: number, startAt: number): Promise<void> {
    const [type, stage] = [faultTypeOf(fault), this.#stageFor(position)];
    const cue = new Cue(stage, this.#recorder);
    this.#cues[position] = cue;
    this.#unfinished.add(cue);
    // A fault at 0 goes out just ahead of the load, so that it is in place for the first broadcast.
    if (fault.at > 0) await this.#sleepUntil(startAt + fault.at);
    else if (this.#plan.workload.warmup > 0) await this.#sleepUntil(startAt - this.#cluster.leadMs);
    await type.inject(await cue.wait(fault), stage);
    await cue.release();
    this.#unfinished.delete(cue);
    this.#recorder.wake();
  }

  #sleepUntil(time: number): Promise<void> {
    return new Promise((resolve) => {
      if (this.#cancelled) return;
      const cancel = setAlarm(time, () => {
        this.#alarms.delete(cancel);
        resolve();
      });
      this.#alarms.add(cancel);
    });
  }

  #stageFor(fault: number): Stage {
    const stage: Stage = {
      fault,
      nodes: this.#plan.nodes,
      manifest: this.#plan.manifest,
      settleMs: this.#plan.settle,
      agent: (node) => this.#cluster.agents.get(node)!,
      record: (event) =>
        this.#recorder.record({ t: now() + this.#cluster.clockOffset, type: "fault", fault, ...event }),
      sleep: async (ms) => {
        await Promise.all([this.#cues[fault]?.release(), this.#sleepUntil(now() + ms)]);
      },
      awaitEvidence: () => this.#awaited.push(fault),
      last: async (ms, end) => {
        if (ms === undefined) {
          this.#endings.push(() => end(false));
          return;
        }
        await stage.sleep(ms);
        await end(true);
        stage.record({ phase: "end" });
      },
    };
    return stage;
  }
}
