import { z } from "zod";
import { percentage } from "./percentage.js";

/** A percentage stays text until it is known to be of a rate. */
const limit = z.union([
  z.number().min(0),
  z
    .string()
    .regex(/^\d+(\.\d+)?\s*%$/, { error: "write a number, or for a rate a percentage such as 1%.", abort: true }),
]);

function valueOfLimit(written: number | string | undefined): number | undefined {
  return typeof written === "string" ? percentage.parse(written) : written;
}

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
    else if ((valueOfLimit(gate.min) ?? 0) > (valueOfLimit(gate.max) ?? Infinity))
      complain("min is above max, so this gate can never hold.");
    const isRate = gate.metric.startsWith("fail_silence_rate");
    for (const field of ["min", "max"] as const) {
      if (isRate && (valueOfLimit(gate[field]) ?? 0) > 1)
        complain("a rate is 1 at most. Write a percentage with its sign, such as 5%.", field);
      if (!isRate && typeof gate[field] === "string")
        complain("only a fail-silence rate takes a percentage. Give a number in the metric's unit.", field);
    }
  })
  .transform(({ min, max, ...gate }): typeof gate & { min?: number; max?: number } => ({
    ...gate,
    ...(min !== undefined && { min: valueOfLimit(min) }),
    ...(max !== undefined && { max: valueOfLimit(max) }),
  }));

/** Margins are fractions. */
export type Gate = z.output<typeof gateSchema>;
