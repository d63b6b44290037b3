import type { Evidence } from "../../history/events.js";
import type { Lacks } from "../../runtime/features.js";
import type { Activation, FlipRequest } from "./flip-request.js";

/** What an agent and the injector's process say to each other. An answer has the `id` of its order. */

export interface FlipJob {
  pid: number;
  inspectorPort?: number;
  request: FlipRequest;
}

/** Why there was no flip, and whether the search for a place had begun to disturb the process. */
export interface Miss {
  reason: string;
  disturbed: boolean;
}

export type InjectorOrder = { id: number } & (
  | ({ type: "flip" } & FlipJob)
  | { type: "self-test"; pid: number }
  /** `recorded` lets the flipped process go on. `ping` is answered after all that came before it. */
  | { type: "recorded" | "cancel" | "ping" }
);

export type InjectorAnswer = { id: number } & (
  | { type: "flipped"; evidence: Evidence }
  /** Comes any time after `flipped`, or never. */
  | { type: "activation"; t: number; activation: Activation }
  | { type: "done"; miss?: Miss; lacks?: Lacks }
);
