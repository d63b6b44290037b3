import type { Readable, Writable } from "node:stream";
import type { Emit } from "../agent/agent-api.js";
import type { CappedLog } from "../agent/capped-log.js";
import type { CompleteEvent } from "../history/events.js";
import { textOf } from "../input/wording.js";
import type { InitLine, Request } from "./node-protocol.js";

/** How an operation ended. */
export type Ending = Pick<CompleteEvent, "outcome" | "result" | "reason" | "declined" | "threw" | "timedOut">;

/** One process of a node, as an adapter gets it. Its stderr goes to the log already. */
export interface Attachment {
  init: Omit<InitLine, "type">;
  stdin: Writable;
  stdout: Readable;
  stderr: Readable;
  log: CappedLog;
  emit: Emit;
}

/** The harness's end of the talk with one process. It trusts nothing that the process says. */
export interface Adapter {
  readonly ready: boolean;
  /** The latest value of each counter that the process reports. */
  readonly counters?: Map<string, number>;
  /** What a reader should know of how the process stood at the end of the trial. */
  readonly lastWords: string | undefined;
  /** `client` has nothing else under way. `end` is called later, if at all. Returns a function that gives up on it. */
  invoke(request: Request, client: number, end: (ending: Ending) => void): () => void;
  /** The process has ended. */
  close?(): void;
}

/** The part of an adapter that outlives a node's processes. */
export interface Connector {
  /** Comes before each process starts. */
  prepare?(): void;
  attach(attachment: Attachment): Adapter;
  close?(): void;
}

/** What a node or a driver said of an operation, or else what is wrong with that. */
export function endingOf(completion: unknown): Ending | string {
  const { outcome, result, reason } = Object(completion) as Ending;
  if (outcome === "ok") return { outcome, result };
  if (outcome === "failed" || outcome === "unknown")
    return { outcome, reason: reason === undefined ? reason : textOf(reason) };
  return 'a completion whose "outcome" is not "ok", "failed" or "unknown".';
}
