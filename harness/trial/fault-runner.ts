import { now, setAlarm } from "../agent/clock.js";
import type { TrialPlan } from "../campaign/plan.js";
import { faultTypeOf, type PlannedFault } from "../faults/fault-table.js";
import type { Stage } from "../faults/fault-type.js";
import type { Cluster } from "../runtime/runtime.js";
import type { Recorder } from "./recorder.js";

/** Starts and ends a trial's faults on time. */
export class FaultRunner {
  readonly #plan: TrialPlan;
  readonly #cluster: Cluster;
  readonly #recorder: Recorder;
  readonly #alarms: (() => void)[] = [];
  readonly #endings: (() => Promise<void>)[] = [];
  readonly #awaited: number[] = [];
  #cancelled = false;

  constructor(plan: TrialPlan, cluster: Cluster, recorder: Recorder) {
    this.#plan = plan;
    this.#cluster = cluster;
    this.#recorder = recorder;
  }

  /** Resolves when each fault has ended or, if it has no end, has started. `startAt` is on the lane's clock. */
  async run(startAt: number): Promise<void> {
    const inject = async (fault: PlannedFault, position: number): Promise<void> => {
      const [type, stage] = [faultTypeOf(fault), this.#stageFor(position)];
      if (type.prepare) await type.prepare(fault, stage);
      // A fault at 0 goes out just ahead of the load, so that it is in place for the first broadcast.
      if (fault.at > 0) await this.#sleepUntil(startAt + fault.at);
      await type.inject(fault, stage);
    };
    await Promise.all(this.#plan.faults.map(inject));
  }

  /** A fault is armed and still waits for its chance. */
  get awaitsEvidence(): boolean {
    const { faults } = this.#recorder.soFar;
    return this.#awaited.some(
      (position) => !faults.some(({ fault, phase }) => fault === position && phase === "effect"),
    );
  }

  /** Gathers the evidence of the faults that last to the end. */
  async finish(): Promise<void> {
    await Promise.all(this.#endings.map((end) => end()));
  }

  cancel(): void {
    this.#cancelled = true;
    for (const cancel of this.#alarms) cancel();
  }

  #sleepUntil(time: number): Promise<void> {
    return new Promise((resolve) => {
      if (!this.#cancelled) this.#alarms.push(setAlarm(time, resolve));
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
      sleep: (ms) => this.#sleepUntil(now() + ms),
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
