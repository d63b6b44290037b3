import { z } from "zod";
import { Random } from "../campaign/random.js";
import { type FaultSpec, faultSchema, type PlannedFault, planFault } from "./fault-table.js";
import type { Group } from "./fault-type.js";
import { mixSchema, planMix } from "./mix.js";

const entry = z.discriminatedUnion("type", [...faultSchema.options, mixSchema]);

/** A fault, or a mix of them. */
export type ScenarioEntry = z.output<typeof entry>;

export const scenarioSchema = z
  .array(entry)
  .nullable()
  .transform((entries) => entries ?? []);

export function plainFaults(entries: ScenarioEntry[]): FaultSpec[] {
  return entries.filter((candidate) => candidate.type !== "mix");
}

/** A mix comes last, so the other faults keep their positions. */
export function planScenario(entries: ScenarioEntry[], group: Group, loadMs: number, seed: number): PlannedFault[] {
  const drawn = new Set<string>();
  return entries.flatMap((spec, index) => {
    const random = new Random("fault", seed, index);
    return spec.type === "mix"
      ? planMix(spec, plainFaults(entries), group, loadMs, random)
      : planFault(spec, group.nodes, random, drawn);
  });
}
