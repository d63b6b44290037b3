import { z } from "zod";
import type { RuntimeName } from "../campaign/campaign-schema.js";
import type { TimeRange } from "../campaign/fields.js";
import type { Random } from "../campaign/random.js";
import { bandwidth } from "./bandwidth.js";
import { corrupt } from "./corrupt.js";
import { crash } from "./crash.js";
import { delay } from "./delay.js";
import { drop } from "./drop.js";
import { duplicate } from "./duplicate.js";
import type { FaultType, Planned } from "./fault-type.js";
import { memoryFlip } from "./memory-flip.js";
import { omission } from "./omission.js";
import { partition } from "./partition.js";
import { pause } from "./pause.js";
import { reorder } from "./reorder.js";
import { reset } from "./reset.js";

export const FAULT_TYPES = [
  crash,
  pause,
  partition,
  omission,
  drop,
  duplicate,
  reorder,
  delay,
  bandwidth,
  reset,
  corrupt,
  memoryFlip,
] as const;

type FaultSchema = (typeof FAULT_TYPES)[number]["schema"];

export const faultSchema = z.discriminatedUnion(
  "type",
  FAULT_TYPES.map(({ schema }) => schema) as [FaultSchema, ...FaultSchema[]],
);

/** A fault as it is written. */
export type FaultInput = z.input<typeof faultSchema>;
export type FaultSpec = z.output<typeof faultSchema>;
export type PlannedFault = FaultSpec extends infer Spec ? (Spec extends object ? Planned<Spec> : never) : never;

export function faultTypeOf({ type }: { type: FaultSpec["type"] }): FaultType {
  return FAULT_TYPES.find(({ schema }) => schema.shape.type.value === type) as FaultType;
}

function isTimeRange(value: unknown): value is TimeRange {
  return typeof value === "object" && value !== null && "fromMs" in value;
}

export function planFault(spec: FaultSpec, random: Random): PlannedFault {
  const draw = ({ fromMs, toMs }: TimeRange): number =>
    random.integer(Math.round(fromMs * 1000), Math.round(toMs * 1000)) / 1000;
  const fields = Object.entries(spec).map(([key, value]) => [key, isTimeRange(value) ? draw(value) : value]);
  return { ...Object.fromEntries(fields), seed: random.seed() };
}

/** The nodes whose traffic passes through a tap. The local runtime has no firewall, so it cuts links there too. */
export function tappedNodes(faults: PlannedFault[], nodes: string[], runtime: RuntimeName): string[] {
  if (runtime === "local" && faults.some((fault) => faultTypeOf(fault).needs.includes("partition"))) return nodes;
  return [...new Set(faults.flatMap((fault) => faultTypeOf(fault).taps?.(fault, nodes) ?? []))];
}
