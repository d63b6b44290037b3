import type { Environment } from "../../kit/environment.js";
import { HoldBack } from "../../kit/ordering/hold-back.js";
import type { Call } from "../messages.js";
import type { Release, Stage } from "./stage.js";

/** Holds a call until its client's earlier ones have passed. */
export class FifoOrder implements Stage {
  private readonly byClient: HoldBack<Call>[];

  constructor(
    env: Environment,
    private readonly release: Release,
  ) {
    this.byClient = env.nodes.map(() => new HoldBack());
  }

  onCall(call: Call): void {
    const held = this.byClient[call.client]!;
    held.add(call.sequence, call);
    for (const next of held.release()) this.release(next);
  }
}
