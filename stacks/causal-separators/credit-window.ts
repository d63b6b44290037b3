import type { Environment, NodeIndex } from "../kit/environment.js";
import { footprint } from "../kit/footprint.js";
import { InputGate } from "../kit/input-gate.js";
import { positiveParam } from "../kit/params.js";

/**
 * Flow control from origin to destination. A gateway must relay at once to keep causal order, so only the origins can
 * bound what it holds, and what waits at a destination.
 */
export class CreditWindow {
  private readonly limitBytes: number;
  /** For each destination, what this node has sent and has no credit for. */
  private readonly outstanding: number[];
  /** For each origin, what this node has delivered and has given no credit for. */
  private readonly uncredited: number[];
  private readonly input: InputGate;

  constructor(
    env: Environment,
    private readonly sendCredit: (origin: NodeIndex, bytes: number) => void,
  ) {
    this.limitBytes = positiveParam(env, "windowBytes");
    this.input = new InputGate(env, true);
    this.outstanding = env.nodes.map(() => 0);
    this.uncredited = env.nodes.map(() => 0);
  }

  onMulticast(to: readonly NodeIndex[], payload: Buffer): void {
    for (const node of to) this.outstanding[node]! += footprint(payload);
    this.adjust();
  }

  onDeliver(origin: NodeIndex, payload: Buffer): void {
    const bytes = this.uncredited[origin]! + footprint(payload);
    const isDue = bytes >= this.limitBytes / 4;
    this.uncredited[origin] = isDue ? 0 : bytes;
    if (isDue) this.sendCredit(origin, bytes);
  }

  onCredit(from: NodeIndex, bytes: number): void {
    this.outstanding[from]! -= bytes;
    this.adjust();
  }

  private adjust(): void {
    this.input.set(this.outstanding.every((bytes) => bytes < this.limitBytes));
  }
}
