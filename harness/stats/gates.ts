import type { Gate } from "../campaign/campaign-schema.js";
import type { Cell } from "./cells.js";

export interface GateResult {
  gate: Gate;
  status: "passed" | "failed" | "inconclusive";
  value: number;
  /** The trials that the gate could go by, and those that it was meant to. */
  trials: number;
  plannedTrials: number;
}

function usableTrials({ trials, outcomes }: Cell): number {
  return trials - (outcomes.error ?? 0) - (outcomes["not-injected"] ?? 0);
}

function statusOf(gate: Gate, value: number, cells: Cell[], complete: boolean): GateResult["status"] {
  // More trials could only add violations, so too many fail the gate whatever is missing.
  if (value > (gate.max ?? Infinity)) return "failed";
  if (!complete || cells.some((cell) => usableTrials(cell) === 0)) return "inconclusive";
  return value < (gate.min ?? 0) ? "failed" : "passed";
}

/** No gate passes on missing data: each variant and scenario that it covers must have run, and have a usable trial. */
export function evaluateGate(gate: Gate, allCells: Cell[], trialsPerCell: number): GateResult {
  const cells = allCells.filter(
    ({ variant, scenario }) => (gate.variant ?? variant) === variant && (gate.scenario ?? scenario) === scenario,
  );
  const value = cells.reduce((sum, cell) => sum + cell.violations, 0);
  const complete = cells.every(({ trials }) => trials === trialsPerCell);
  return {
    gate,
    status: statusOf(gate, value, cells, complete),
    value,
    trials: cells.reduce((sum, cell) => sum + usableTrials(cell), 0),
    plannedTrials: cells.length * trialsPerCell,
  };
}
