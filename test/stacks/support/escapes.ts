import { checkHistory } from "../../../harness/checks/check-history.js";
import type { Simulation } from "../../../stacks/kit/simulator/simulation.js";
import { deaths } from "./tampering.js";

/** The fail-silence violations of a run whose faulty node is n1: unsafe deliveries, and peers that died or hang. */
export function escapesFromN1(simulation: Simulation): string[] {
  const { violations } = checkHistory(simulation.history, { properties: ["integrity", "uniform-total-order", "fifo"] });
  const most = Math.max(...simulation.nodes.map(({ deliveries }) => deliveries));
  const hanging = simulation.nodes.slice(1).filter(({ deliveries, owed }) => deliveries < most || owed.size > 0);
  return [
    ...violations.map(({ message }) => message),
    ...deaths(simulation).filter((death) => !death.startsWith("n1")),
    ...hanging.map(({ name }) => `${name} hangs`),
  ];
}
