import type { Environment } from "../../kit/environment.js";
import { HoldBack } from "../../kit/ordering/hold-back.js";
import type { CallId } from "../messages.js";

/** The calls that a server has taken on. Those of a client that have no gap before them take no room. */
export class SeenCalls {
  private readonly byClient: HoldBack<true>[];

  constructor(env: Environment) {
    this.byClient = env.nodes.map(() => new HoldBack());
  }

  has({ client, sequence }: CallId): boolean {
    return this.byClient[client]!.has(sequence);
  }

  /** False for a call that it has seen before. */
  add({ client, sequence }: CallId): boolean {
    const numbers = this.byClient[client]!;
    const isNew = numbers.add(sequence, true);
    Array.from(numbers.release());
    return isNew;
  }
}
