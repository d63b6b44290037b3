import { now } from "../agent/clock.js";
import type { TrialPlan } from "../campaign/plan.js";
import { isLeft } from "../checks/faulty-nodes.js";
import { isPartitionable } from "../checks/partitionable/view-graph.js";
import { findViolations } from "../checks/property-table.js";
import { rolesOf } from "../checks/roles.js";
import { claimsIn, type Rulebook, viewOf } from "../checks/rulebook.js";
import type { Cluster } from "../runtime/runtime.js";
import { type Call, counterFrom, type Fresh } from "../workloads/operations/operation-load.js";
import { boundsOf, type OperationWorkload, workOf } from "../workloads/workload-table.js";
import type { Recorder } from "./recorder.js";

const PAUSE_MS = 50;
/** The share of `settle` in which calls are made anew. One that the deadline met halfway would look like disagreement. */
const CALLING_SHARE = 0.8;

/** One pass through the final operations, which goes on until it is abandoned. */
interface Round {
  isOver: boolean;
  /** The nodes that have completed all steps. */
  through: Set<string>;
  /** No operation begins after this. */
  lastTryAt: number;
}

/** The final operations of a trial, which show whether the service came back and what it kept. */
export class Closing {
  readonly #workload: OperationWorkload;
  readonly #cluster: Cluster;
  readonly #recorder: Recorder;
  readonly #rulebook: Rulebook;
  readonly #fresh: Fresh;
  readonly #settleMs: number;
  readonly #quietMs: number;
  #round: Round | undefined;

  constructor(
    plan: TrialPlan & { workload: OperationWorkload },
    cluster: Cluster,
    recorder: Recorder,
    rulebook: Rulebook,
  ) {
    this.#workload = plan.workload;
    this.#cluster = cluster;
    this.#recorder = recorder;
    this.#rulebook = rulebook;
    this.#fresh = counterFrom(boundsOf(plan).mostMessages);
    this.#settleMs = plan.settle;
    this.#quietMs = plan.quiet;
  }

  /** Starts over, since what came before a fault says nothing of the time after it. `fail` gets an agent's failure. */
  begin(fail: (error: unknown) => void): void {
    this.end();
    const lastTryAt = this.#hasCalls ? now() + CALLING_SHARE * this.#settleMs : Infinity;
    const round: Round = { isOver: false, through: new Set(), lastTryAt };
    this.#round = round;
    this.#recorder.record({ t: now() + this.#cluster.clockOffset, type: "closing" });
    for (const node of this.#cluster.agents.keys()) {
      this.#work(node, round).catch((error: unknown) => round.isOver || fail(error));
    }
  }

  end(): void {
    if (this.#round) this.#round.isOver = true;
  }

  /** Whether a node that can still be held to account has steps to go, or lags behind. */
  get isOwed(): boolean {
    return this.#owes(this.#hasCalls ? undefined : (this.#round?.through ?? new Set()));
  }

  /** Without `through`, only the claims count. */
  #owes(through?: Set<string>): boolean {
    const history = this.#recorder.soFar;
    const roles = rolesOf(history);
    const whole = viewOf(history, roles, this.#rulebook);
    // Where every side of a partition goes on, every side is waited for.
    const sources = isPartitionable(whole.reports) ? roles.correct : roles.connectivity.core;
    const awaited = [...sources, ...roles.targets].filter(
      (node) => !node.latest.crash && !isLeft(history, node, "paused") && !isLeft(history, node, "faulty"),
    );
    if (through && awaited.some(({ name }) => !through.has(name))) return true;
    const owed = claimsIn(history, this.#rulebook, "liveness");
    if (this.#hasCalls) {
      // A client that can reach no server never gets through, and an answer may be read before its execution.
      const lagging = claimsIn(history, this.#rulebook, "safety").filter((name) => name === "reply-validity");
      owed.unshift("availability", ...lagging);
    }
    return owed.some((name) => findViolations({ ...whole, debtors: awaited, sources }, [name]).length > 0);
  }

  get #hasCalls(): boolean {
    return this.#workload.type === "calls";
  }

  async #work(node: string, round: Round): Promise<void> {
    const steps = workOf(this.#workload).finalSteps(this.#workload, this.#fresh, node);
    for (const step of steps) {
      const left = [...step];
      const client = async (): Promise<void> => {
        for (let call = left.shift(); call; call = left.shift()) await this.#insist(node, call, round);
      };
      await Promise.all(Array.from({ length: this.#workload.clients }, client));
    }
    const readAgain = (): Promise<unknown> => Promise.all(steps[0]!.map((call) => this.#insist(node, call, round)));
    if (workOf(this.#workload).converges) return this.#readUntilStill(node, readAgain, round);
    round.through.add(node);
    // A set or a counter converges only in time, and only a further read can show that it has. Executions show unasked.
    while (this.#rulebook.agreement && !this.#hasCalls && (await this.#pause(round))) {
      if (this.isOwed) await readAgain();
    }
  }

  /** A stack's own programs may undo what a read found in order, so the last one comes when all has been so for `quiet`. */
  async #readUntilStill(node: string, readAgain: () => Promise<unknown>, round: Round): Promise<void> {
    let inOrderSince: number | undefined;
    while (await this.#pause(round)) {
      if (this.#owes()) {
        inOrderSince = undefined;
        round.through.delete(node);
        await readAgain();
        continue;
      }
      inOrderSince ??= now();
      if (round.through.has(node) || now() < inOrderSince + this.#quietMs) continue;
      await readAgain();
      round.through.add(node);
    }
  }

  async #insist(node: string, call: () => Call, round: Round): Promise<void> {
    const agent = this.#cluster.agents.get(node)!;
    const { clients, timeout } = this.#workload;
    const mayTry = (): boolean => !round.isOver && now() < round.lastTryAt;
    while (mayTry() && !(await agent.perform(call(), { clients, timeout })) && (await this.#pause(round)));
  }

  /** Resolves to whether the round goes on. */
  async #pause(round: Round): Promise<boolean> {
    await this.#recorder.until(() => round.isOver, now() + PAUSE_MS);
    return !round.isOver && !this.#recorder.failed;
  }
}
