import type { Environment } from "../../kit/environment.js";
import { SeenNumbers } from "../../kit/ordering/seen-numbers.js";
import type { CallId } from "../messages.js";

/** The calls that a server has taken on. Those of a client that have no gap before them take no room. */
export class SeenCalls {
  private readonly byClient: SeenNumbers[];

  constructor(env: Environment) {
    this.byClient = env.nodes.map(() => new SeenNumbers());
  }

  has({ client, sequence }: CallId): boolean {
    return this.byClient[client]!.has(sequence);
  }

  /** False for a call that it has seen before. */
  add({ client, sequence }: CallId): boolean {
    return this.byClient[client]!.add(sequence);
  }
}
