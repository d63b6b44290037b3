import type { Environment } from "../../kit/environment.js";
import type { Call } from "../messages.js";
import { SeenCalls } from "./seen-calls.js";
import type { Release, Stage } from "./stage.js";

/** Drops a call that has come before. A link does not, if a Byzantine client sends it as a new message. */
export class Uniqueness implements Stage {
  private readonly seen: SeenCalls;

  constructor(
    env: Environment,
    private readonly release: Release,
  ) {
    this.seen = new SeenCalls(env);
  }

  onCall(call: Call): void {
    if (this.seen.add(call)) this.release(call);
  }
}
