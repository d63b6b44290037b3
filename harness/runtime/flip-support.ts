import type { Launch } from "../agent/agent-api.js";
import type { InjectorSetup } from "../agent/memory/injector.js";
import type { TrialPlan } from "../campaign/plan.js";
import { isTracked } from "../faults/memory-flip.js";
import type { Lacks } from "./features.js";

/** What both runtimes do alike to make a node ready for memory flips. */

export function injectorSetupOf(command: string[], lacks: Lacks): InjectorSetup {
  return { command, debugRegisters: !lacks.activation };
}

/** Every node is made ready, since a flip may aim at a role. `freePort` gives a port that only this node uses. */
export async function readyForFlips(
  launch: Launch,
  plan: TrialPlan,
  injector: InjectorSetup,
  freePort: () => number | Promise<number>,
): Promise<Launch> {
  const flips = plan.faults.filter((fault) => fault.type === "memory-flip");
  if (!flips.some((flip) => flip.region !== "heap" || (isTracked(flip) && injector.debugRegisters))) return launch;
  if (!flips.some(({ region }) => region === "variable")) return { ...launch, injector };
  const inspectorPort = await freePort();
  // This only chooses the port. The inspector stays closed until the node is signalled.
  const NODE_OPTIONS = `${launch.env.NODE_OPTIONS ?? ""} --inspect-port=127.0.0.1:${inspectorPort}`.trim();
  return { ...launch, injector, inspectorPort, env: { ...launch.env, NODE_OPTIONS } };
}
