import { type ChildProcess, spawn } from "node:child_process";
import { HostError } from "../../errors.js";
import type { Evidence } from "../../history/events.js";
import type { Lacks } from "../../runtime/features.js";
import { CappedLog } from "../capped-log.js";
import type { Activation } from "./flip-request.js";
import type { FlipJob, InjectorAnswer, InjectorOrder, Miss } from "./injector-messages.js";

/** What a runtime offers for flips that stop their process. */
export interface InjectorSetup {
  command: string[];
  debugRegisters: boolean;
}

export interface FlipListener {
  flipped(evidence: Evidence): void;
  decided(t: number, activation: Activation): void;
}

type Done = Extract<InjectorAnswer, { type: "done" }>;

/** An agent's handle on the injector's process. */
export class Injector {
  static #shared: Injector | undefined;
  readonly #child: ChildProcess;
  readonly #pending = new Map<number, { resolve(done: Done): void; reject(error: Error): void }>();
  readonly #listeners = new Map<number, FlipListener>();
  #orders = 0;
  #death: HostError | undefined;

  /** One serves all trials of a lane or a container, which spares each the start-up. */
  static shared(command: string[]): Injector {
    if (!Injector.#shared || Injector.#shared.#death) Injector.#shared = new Injector(command);
    return Injector.#shared;
  }

  static get sharedPid(): number | undefined {
    return Injector.#shared && !Injector.#shared.#death ? Injector.#shared.#child.pid : undefined;
  }

  constructor([program, ...args]: string[]) {
    const log = new CappedLog();
    const die = (cause: unknown): void => {
      this.#death ??= new HostError(`the memory injector ended (${cause}). ${log.ending()}`.trim());
      for (const { reject } of this.#pending.values()) reject(this.#death);
    };
    this.#child = spawn(program!, args, { env: {}, stdio: ["ignore", "ignore", "pipe", "ipc"] })
      .on("message", (answer: InjectorAnswer) => this.#take(answer))
      .on("error", die)
      .on("close", (code, signal) => die(signal ?? `code ${code}`));
    this.#child.stderr?.on("data", (chunk: Buffer) => log.append(chunk));
  }

  /** Resolves to the reason why there was no flip, if there was none. The listener stays until `forget`. */
  async flip(job: FlipJob, listener: FlipListener, signal: AbortSignal): Promise<Miss | undefined> {
    const id = ++this.#orders;
    const cancel = (): void => this.#send({ id, type: "cancel" });
    this.#listeners.set(id, listener);
    signal.addEventListener("abort", cancel);
    try {
      return (await this.#ask({ id, type: "flip", ...job })).miss;
    } finally {
      signal.removeEventListener("abort", cancel);
    }
  }

  forget(listener: FlipListener): void {
    for (const [id, known] of this.#listeners) if (known === listener) this.#listeners.delete(id);
  }

  /**
   * Resolves once all that the injector has found so far has been passed on.
   * @throws HostError if it has died, for then a breakpoint may have killed the node.
   */
  async flush(): Promise<void> {
    await this.#ask({ id: ++this.#orders, type: "ping" });
  }

  async selfTest(pid: number): Promise<Lacks> {
    return (await this.#ask({ id: ++this.#orders, type: "self-test", pid })).lacks!;
  }

  async close(): Promise<void> {
    if (this.#death) return;
    this.#child.kill("SIGKILL");
    await new Promise((closed) => this.#child.on("close", closed));
  }

  #send(order: InjectorOrder): void {
    // If the injector is dying, its death is the answer.
    if (!this.#death) this.#child.send(order, () => {});
  }

  #ask(order: InjectorOrder): Promise<Done> {
    if (this.#death) return Promise.reject(this.#death);
    this.#send(order);
    return new Promise((resolve, reject) => this.#pending.set(order.id, { resolve, reject }));
  }

  #take(answer: InjectorAnswer): void {
    const { id } = answer;
    if (answer.type === "activation") this.#listeners.get(id)?.decided(answer.t, answer.activation);
    else if (answer.type === "flipped") {
      this.#listeners.get(id)?.flipped(answer.evidence);
      this.#send({ id, type: "recorded" });
    } else {
      this.#pending.get(id)?.resolve(answer);
      this.#pending.delete(id);
    }
  }
}
