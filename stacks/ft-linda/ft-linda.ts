import type { Request } from "../../harness/adapters/node-protocol.js";
import { type Environment, Halt, type Stack } from "../kit/environment.js";
import { choiceParam, countParam } from "../kit/params.js";
import { Clients } from "./clients.js";
import { PlainLinda } from "./plain-linda.js";
import { taskRecovery, Worker } from "./programs/bag-of-tasks.js";
import { counterRecovery, FIRST_COUNTER } from "./programs/counter.js";
import type { Host } from "./programs/host.js";
import { Monitor } from "./programs/monitor.js";
import { Runtime } from "./runtime.js";

const FORMS = {
  "ft-linda": { isAtomic: true, recovers: true },
  plain: { isAtomic: false, recovers: false },
  "plain-recovering": { isAtomic: false, recovers: true },
};

/** One host: a replica of the stable spaces, its workers and its monitor, and the harness's clients. */
export class FtLinda implements Stack {
  private readonly runtime: Runtime;
  private readonly host: Host;
  private readonly clients: Clients;
  private readonly workers: Worker[];

  constructor(env: Environment) {
    const form = choiceParam(env, "form", FORMS);
    this.runtime = new Runtime(env, [FIRST_COUNTER]);
    const linda = form.isAtomic ? this.runtime : new PlainLinda(env, this.runtime);
    this.host = { env, name: env.nodes[env.self]!, linda, ...form };
    this.clients = new Clients(this.host, this.runtime);
    this.workers = Array.from({ length: countParam(env, "workers", 1) }, () => new Worker(this.host));
  }

  start(): void {
    this.runtime.start();
    for (const worker of this.workers) worker.takeTask();
    if (this.host.recovers) new Monitor(this.host, [taskRecovery, counterRecovery]).awaitFailure();
  }

  onInvoke(request: Request): void {
    this.clients.onInvoke(request);
  }

  onBroadcast(): void {
    throw new Halt("a tuple space takes no broadcasts; run the workload tuple-space");
  }
}
