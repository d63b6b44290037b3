import { z } from "zod";
import { percentage } from "./percentage.js";

const limit = z.union([z.number().min(0), percentage]);

export function isComparison({ against, againstRun }: { against?: string; againstRun?: string }): boolean {
  return against !== undefined || againstRun !== undefined;
}

export const gateSchema = z
  .strictObject({
    metric: z.string().min(1).describe("violations, fail_silence_rate, or a metric's column in trials.csv."),
    scenario: z.string().optional().describe("Default: all scenarios."),
    variant: z.string().optional().describe("Default: all variants."),
    matrix: z
      .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
      .optional()
      .describe("Only the points with these values. Default: all points."),
    min: limit.optional(),
    max: limit.optional(),
    against: z.string().optional().describe("The variant to compare with."),
    againstRun: z.string().min(1).optional().describe("The folder of a stored run to compare with."),
    maxIncrease: percentage.optional().describe("How far the metric may lie above that of the comparison."),
    maxDecrease: percentage
      .refine((share) => share < 1, "nothing can fall by 100% or more, so this could never fail.")
      .optional()
      .describe("How far it may lie below."),
  })
  .superRefine((gate, context) => {
    const complain = (message: string, ...path: string[]): void => context.addIssue({ code: "custom", path, message });
    const absolute = (["min", "max"] as const).find((field) => gate[field] !== undefined);
    const relative = (["maxIncrease", "maxDecrease"] as const).find((field) => gate[field] !== undefined);
    if (isComparison(gate)) {
      if (absolute) complain("a comparison takes maxIncrease or maxDecrease. Put this in a gate of its own.", absolute);
      else if (!relative) complain("a comparison needs a margin. Add maxIncrease or maxDecrease, such as 10%.");
    } else if (relative) complain("there is nothing to compare with. Add against or againstRun.", relative);
    else if (!absolute) complain("a gate needs a limit. Add max or min.");
    else if ((gate.min ?? 0) > (gate.max ?? Infinity)) complain("min is above max, so this gate can never hold.");
  });

/** Margins are fractions. */
export type Gate = z.output<typeof gateSchema>;
