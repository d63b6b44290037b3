import type { NodeIndex } from "../../kit/environment.js";
import type { Call, Message } from "../messages.js";

/** Hands a call on to the next stage. */
export type Release = (call: Call) => void;

/** A micro-protocol on a call's way to its execution. It may hold the call back, and passes over others' messages. */
export interface Stage {
  onCall(call: Call): void;
  start?(): void;
  /** From a server. */
  onMessage?(from: NodeIndex, message: Message): void;
  onLoss?(): void;
}
