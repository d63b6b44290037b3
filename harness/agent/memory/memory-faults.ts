import { messageOf } from "../../errors.js";
import type { Emit, Launch } from "../agent-api.js";
import { now } from "../clock.js";
import { type FlipOrder, Flipper } from "./flipper.js";
import { Injector } from "./injector.js";

/** The memory flips aimed at one node in one trial. */
export class MemoryFaults {
  readonly #launch: Launch;
  readonly #emit: Emit;
  readonly #group: () => number | undefined;
  readonly #injector: Injector | undefined;
  readonly #flippers = new Map<number, Flipper>();

  /** `group` gives the process group of the node, while it is alive and ready. */
  constructor(launch: Launch, emit: Emit, group: () => number | undefined) {
    this.#launch = launch;
    this.#emit = emit;
    this.#group = group;
    // It starts beside the nodes, so as to be ready for the first flip.
    this.#injector = launch.injector && Injector.shared(launch.injector.command);
  }

  /** Resolves when a flip would not have to wait for the injector to start. */
  async ready(): Promise<void> {
    await this.#injector?.flush();
  }

  start(order: FlipOrder): void {
    const flipper = new Flipper(order, {
      launch: this.#launch,
      injector: this.#injector,
      group: this.#group,
      report: ({ t, ...rest }) =>
        this.#emit({ t, type: "fault", fault: order.fault, node: this.#launch.init.node, ...rest }),
    });
    flipper.done.catch(this.#fail);
    this.#flippers.set(order.fault, flipper);
  }

  /** Makes no further flips for this fault. */
  async stop(fault: number): Promise<void> {
    const flipper = this.#flippers.get(fault);
    flipper?.stop();
    await flipper?.done.catch(() => {});
  }

  /** Resolves once all evidence so far has been emitted. */
  async flush(): Promise<void> {
    if (this.#flippers.size > 0) await this.#injector?.flush().catch(this.#fail);
  }

  /** Lets go of the node's process. */
  async close(): Promise<void> {
    for (const flipper of this.#flippers.values()) flipper.close();
    await Promise.allSettled([...this.#flippers.values()].map(({ done }) => done));
  }

  readonly #fail = (error: unknown): void => this.#emit({ t: now(), type: "error", reason: messageOf(error) });
}
