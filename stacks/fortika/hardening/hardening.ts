import type { Containment } from "../../kit/containment.js";
import type { Environment, Stack, StackFactory } from "../../kit/environment.js";
import type { FailureDetector } from "../../kit/heartbeat-detector.js";
import type { ProgressProbe } from "../../kit/progress-detector.js";
import type { TransportPolicy } from "../../kit/transport.js";
import type { Addressed } from "../modules.js";
import type { Packing } from "../packing.js";
import type { Screen, ScreenServices } from "./screen.js";

/** All that differs between the levels. The protocol modules are the same at each. */
export interface Hardening extends Required<TransportPolicy<Addressed>> {
  /** Builds the node from its modules. */
  host(env: Environment, createModules: StackFactory): Stack;
  /** Where all modules but the heartbeat detector run. */
  contain(env: Environment): Containment;
  packing: Packing;
  screen(env: Environment, services: ScreenServices): Screen;
  /** The detector that consensus and the relay go by. */
  watch(env: Environment, heartbeats: FailureDetector, probe: ProgressProbe): FailureDetector & { start(): void };
}
