import { Random } from "../../campaign/random.js";
import { messageOf } from "../../errors.js";
import type { Evidence, FaultEvent } from "../../history/events.js";
import type { Launch } from "../agent-api.js";
import { now, setAlarm } from "../clock.js";
import { mainProcessOf } from "../process-table.js";
import { AddressSpace } from "./address-space.js";
import { flipByte } from "./flip-byte.js";
import type { FlipRequest } from "./flip-request.js";
import { drawHeapByte } from "./heap.js";
import type { FlipListener, Injector } from "./injector.js";
import type { Miss } from "./injector-messages.js";

const DOWN_POLL_MS = 5;

export interface FlipOrder extends FlipRequest {
  fault: number;
  /** Milliseconds between flips; undefined for a single one. */
  every?: number;
  /** The most flips to make. Default: no limit. */
  count?: number;
}

export interface FlipTarget {
  launch: Launch;
  injector: Injector | undefined;
  /** The process group of the node, while it is alive and ready. Until then a wrapper may be all that runs. */
  group(): number | undefined;
  report(event: Pick<FaultEvent, "t" | "phase" | "leaves" | "evidence">): void;
}

/** Carries out one `memory-flip` fault. */
export class Flipper {
  /** Resolves after the last flip, and rejects if the injector dies. */
  readonly done: Promise<void>;
  readonly #order: FlipOrder;
  readonly #target: FlipTarget;
  readonly #random: Random;
  readonly #stopping = new AbortController();
  readonly #listeners: FlipListener[] = [];
  #main: { group: number; pid: number; space?: AddressSpace } | undefined;
  #flips = 0;
  #hasMissed = false;

  constructor(order: FlipOrder, target: FlipTarget) {
    this.#order = order;
    this.#target = target;
    this.#random = new Random("flips", order.seed);
    this.done = this.#run().finally(() => this.#forgetProcess());
  }

  /** Makes no further flips. Those made are still watched. */
  stop(): void {
    this.#stopping.abort();
  }

  close(): void {
    this.stop();
    for (const listener of this.#listeners) this.#target.injector?.forget(listener);
  }

  async #run(): Promise<void> {
    const { every, count = Infinity } = this.#order;
    const { signal } = this.#stopping;
    for (let due = now(); !signal.aborted; await this.#sleepUntil(due)) {
      const group = this.#target.group();
      if (group === undefined) {
        due = now() + DOWN_POLL_MS;
        continue;
      }
      const miss = await this.#flip(group);
      // The fault's end cuts the last attempt short, which is worth a word only if it was the first.
      if (miss && (this.#flips === 0 || !signal.aborted)) this.#missed(miss);
      if (miss) this.#forgetProcess();
      if (every === undefined || this.#flips >= count) return;
      due = Math.max(due + every, now());
    }
    if (this.#flips === 0) this.#missed({ reason: "it was down", disturbed: false });
  }

  #missed({ reason, disturbed }: Miss): void {
    if (this.#hasMissed) return;
    this.#hasMissed = true;
    const evidence = { reason: `${this.#target.launch.init.node} could not be flipped, as ${reason}`, disturbed };
    this.#target.report({ t: now(), phase: "miss", evidence });
  }

  #forgetProcess(): void {
    this.#main?.space?.close();
    this.#main = undefined;
  }

  #sleepUntil(time: number): Promise<void> {
    const { signal } = this.#stopping;
    return new Promise((resolve) => {
      const wake = (): void => {
        cancel();
        signal.removeEventListener("abort", wake);
        resolve();
      };
      const cancel = setAlarm(signal.aborted ? now() : time, wake);
      signal.addEventListener("abort", wake);
    });
  }

  /** Resolves to the reason why there was no flip, if there was none. */
  async #flip(group: number): Promise<Miss | undefined> {
    if (this.#main?.group !== group) {
      this.#forgetProcess();
      this.#main = { group, pid: mainProcessOf(group) };
    }
    const { launch, injector } = this.#target;
    const track = this.#order.track && launch.injector?.debugRegisters === true;
    if (this.#order.region === "heap" && !track) return this.#flipRunningHeap(this.#main);
    const flip = this.#flips + 1;
    const listener: FlipListener = {
      flipped: (evidence) => this.#flipped(evidence),
      decided: (t, activation) => this.#target.report({ t, phase: "activation", evidence: { flip, ...activation } }),
    };
    this.#listeners.push(listener);
    const request = { ...this.#order, track, seed: this.#random.seed() };
    const job = { pid: this.#main.pid, inspectorPort: launch.inspectorPort, request };
    return injector!.flip(job, listener, this.#stopping.signal);
  }

  /** Needs no tracing and never stops the process, so it suits thousands of flips a second. */
  #flipRunningHeap(main: { pid: number; space?: AddressSpace }): Miss | undefined {
    const { bits, library } = this.#order;
    try {
      main.space ??= new AddressSpace(main.pid);
      const place = drawHeapByte(main.space, this.#random, library);
      this.#flipped({ ...flipByte(main.space, place, bits, this.#random), tracked: false });
      return undefined;
    } catch (error) {
      return { reason: messageOf(error), disturbed: false };
    }
  }

  #flipped(details: Evidence): void {
    const evidence = { flip: ++this.#flips, region: this.#order.region, ...details };
    this.#target.report({ t: now(), phase: "effect", leaves: "damaged", evidence });
  }
}
