import { Counters } from "../../../kit/counters.js";
import type { Environment, NodeIndex } from "../../../kit/environment.js";
import { FlushTimer } from "../../../kit/flush-timer.js";
import { countParam, positiveParam } from "../../../kit/params.js";
import type { View } from "../../group-service.js";
import { type Application, type Multicast, note, processesIn } from "../application.js";
import type { Message, Result } from "../messages.js";
import { valueOfJob } from "./job.js";
import { Knowledge } from "./knowledge.js";

const COUNTERS = ["jobs_run", "jobs_duplicated", "updates"] as const;

/**
 * One worker of a parallel computation. The load sets it going, and each broadcast is a slice of time in which its node
 * runs a job. Besides, it runs one every `jobMs`, so the work ends whatever the load.
 */
export class Worker implements Application {
  private readonly jobs: number[];
  private readonly jobTimer: FlushTimer;
  private readonly counters: Counters<(typeof COUNTERS)[number]>;
  private readonly knowledge: Knowledge;
  private readonly results = new Map<number, Result>();
  /** A result counts only once it is delivered, which may be in the next view. */
  private readonly ran = new Set<number>();
  private readonly ranInVain = new Set<number>();
  /** Descending, so that the next job is the last. */
  private share: number[] = [];
  private started: boolean;

  constructor(
    private readonly env: Environment,
    private readonly multicast: Multicast,
  ) {
    // With a job for each, a worker that has started always sends a result that starts the rest.
    this.jobs = Array.from({ length: countParam(env, "jobs", env.nodes.length) }, (_, job) => job);
    this.jobTimer = new FlushTimer(env, positiveParam(env, "jobMs"), () => {
      this.runNextJob();
      this.setTimer();
    });
    this.counters = new Counters(env, COUNTERS);
    this.knowledge = new Knowledge(env.self);
    this.started = env.incarnation > 1;
  }

  start(): void {
    this.counters.start();
  }

  onBroadcast(id: string, payload: Buffer): void {
    this.multicast({ type: "request", id, payload });
    this.runNextJob();
  }

  onView(view: View): void {
    const names = processesIn(this.env, view);
    this.knowledge.onView(new Map(view.members.map((member, rank) => [member, names[rank]!])), view.survivors);
    this.divide();
    const update = this.knowledge.dueUpdate();
    if (!update) return;
    note(this.env, "updated", null);
    this.counters.add("updates");
    const results = update.jobs.map((job) => this.results.get(job)!);
    this.multicast({ type: "update", results, behind: update.behind });
  }

  onMessage(from: NodeIndex, message: Message): void {
    if (message.type === "result") {
      this.knowledge.onResult(message.result.job);
      this.learn([message.result]);
    } else if (message.type === "update") {
      const wasReconciled = this.knowledge.isReconciled;
      const jobs = message.results.map(({ job }) => job);
      this.knowledge.onUpdate(from, jobs, message.behind);
      this.learn(message.results);
      if (!wasReconciled && this.knowledge.isReconciled) this.divide();
    }
    // Updates also flow while the group forms, before there is any load.
    this.started ||= message.type === "request" || this.results.size > 0;
    this.setTimer();
  }

  /** Deals the open jobs out in turn. Equals know the same, so each works out the same shares. */
  private divide(): void {
    const { equals, isReconciled } = this.knowledge;
    const open = this.jobs.filter((job) => !this.knowledge.isCommon(job));
    this.share = open.filter((_, turn) => equals[turn % equals.length] === this.env.self).reverse();
    if (isReconciled) note(this.env, "reconciled", { jobs: this.jobs.length });
    this.env.setRole(isReconciled ? null : "reconciling");
    this.setTimer();
  }

  private setTimer(): void {
    if (this.started && this.share.length > 0) this.jobTimer.request();
  }

  private runNextJob(): void {
    let job = this.share.pop();
    while (job !== undefined && (this.results.has(job) || this.ran.has(job))) job = this.share.pop();
    if (job === undefined) return;
    this.ran.add(job);
    note(this.env, "ran", { job });
    this.counters.add("jobs_run");
    this.multicast({ type: "result", result: { job, value: valueOfJob(job), worker: this.env.self } });
  }

  private learn(results: Result[]): void {
    const jobs = results.map(({ job }) => job).filter((job) => !this.results.has(job));
    for (const result of results) this.keep(result);
    if (jobs.length === 0) return;
    note(this.env, "learnt", { jobs });
    if (this.results.size < this.jobs.length) return;
    const values = this.jobs.map((job) => this.results.get(job)!.value);
    note(this.env, "finished", { jobs: this.jobs.length, values });
  }

  /** Of several runs of a job the smallest worker's stands, so that only the others count as duplicates. */
  private keep(result: Result): void {
    const { job, worker } = result;
    if (worker < (this.results.get(job)?.worker ?? Infinity)) this.results.set(job, result);
    if (worker >= this.env.self || !this.ran.has(job) || this.ranInVain.has(job)) return;
    this.ranInVain.add(job);
    this.counters.add("jobs_duplicated");
  }
}
