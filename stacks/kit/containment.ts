import type { Environment } from "./environment.js";

/** Where a group of modules runs, which decides what else an uncaught exception in one of them stops. */
export interface Containment {
  /** For the modules. Every handler that they give it runs inside. */
  readonly env: Environment;
  /** Runs a handler that comes from elsewhere inside, at once. */
  run(handler: () => void): void;
}

/** An uncaught exception ends the process. */
export function wholeProcess(env: Environment): Containment {
  return { env, run: (handler) => handler() };
}
