import type { Emit, Launch } from "../agent-api.js";
import { now } from "../clock.js";
import { type FlipOrder, Flipper } from "./flipper.js";

/** The memory flips aimed at one node in one trial. */
export class MemoryFaults {
  readonly #launch: Launch;
  readonly #emit: Emit;
  readonly #group: () => number | undefined;
  readonly #flippers = new Map<number, Flipper>();

  /** `group` gives the process group of the node's live process. */
  constructor(launch: Launch, emit: Emit, group: () => number | undefined) {
    this.#launch = launch;
    this.#emit = emit;
    this.#group = group;
  }

  start(order: FlipOrder): void {
    const about = { type: "fault", fault: order.fault, node: this.#launch.init.node } as const;
    const flipper = new Flipper(order, {
      group: this.#group,
      flipped: (evidence) => this.#emit({ t: now(), ...about, phase: "effect", leaves: "damaged", evidence }),
      missed: (reason) => this.#emit({ t: now(), ...about, phase: "miss", evidence: { reason } }),
    });
    this.#flippers.set(order.fault, flipper);
  }

  /** Makes no further flips for this fault. */
  async stop(fault: number): Promise<void> {
    this.#flippers.get(fault)?.stop();
  }

  /** Resolves once all evidence so far has been emitted. */
  async flush(): Promise<void> {}

  /** Lets go of the node's process. */
  async close(): Promise<void> {
    for (const flipper of this.#flippers.values()) flipper.stop();
  }
}
