import { z } from "zod";
import type { TimeRange } from "../campaign/fields.js";
import type { Random } from "../campaign/random.js";
import { bandwidth } from "./bandwidth.js";
import { clock } from "./clock.js";
import { corrupt } from "./corrupt.js";
import { crash } from "./crash.js";
import { delay } from "./delay.js";
import { drop } from "./drop.js";
import { duplicate } from "./duplicate.js";
import type { Aimed, FaultType, Planned } from "./fault-type.js";
import { join, leave } from "./membership.js";
import { memoryFlip } from "./memory-flip.js";
import { misbehave } from "./misbehave.js";
import { drawNodes } from "./node-choices.js";
import { omission } from "./omission.js";
import { partition } from "./partition.js";
import { pause } from "./pause.js";
import { reorder } from "./reorder.js";
import { reset } from "./reset.js";
import { ownNodeOf } from "./trigger.js";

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
  clock,
  misbehave,
  join,
  leave,
] as const;

type FaultSchema = (typeof FAULT_TYPES)[number]["schema"];

export const faultSchema = z.discriminatedUnion(
  "type",
  FAULT_TYPES.map(({ schema }) => schema) as [FaultSchema, ...FaultSchema[]],
);

/** A fault as it is written. */
export type FaultInput = z.input<typeof faultSchema>;
export type FaultSpec = z.output<typeof faultSchema>;
export type PlannedFault = Planned<FaultSpec>;
export type AimedFault = Aimed<FaultSpec>;

export function faultTypeOf({ type }: { type: FaultSpec["type"] }): FaultType {
  return FAULT_TYPES.find(({ schema }) => schema.shape.type.value === type) as FaultType;
}

function isTimeRange(value: unknown): value is TimeRange {
  return typeof value === "object" && value !== null && "fromMs" in value;
}

/** `drawn` holds the random nodes of the scenario's earlier faults, and gets this one's. */
export function planFault(spec: FaultSpec, nodes: string[], random: Random, drawn = new Set<string>()): PlannedFault {
  const draw = ({ fromMs, toMs }: TimeRange): number =>
    random.integer(Math.round(fromMs * 1000), Math.round(toMs * 1000)) / 1000;
  const { after, ...own } = spec;
  const fields = Object.entries(own).map(([key, value]) => [key, isTimeRange(value) ? draw(value) : value]);
  const seed = random.seed();
  const fault = drawNodes(
    { ...Object.fromEntries(fields), seed: spec.seed ?? seed },
    nodes,
    random,
    drawn,
  ) as PlannedFault;
  if (!after) return fault;
  // The watched node is no receiver of its own messages.
  const watched = after.node ? undefined : ownNodeOf(fault);
  const planned = drawNodes({ after, watched }, nodes, random, new Set());
  return { ...fault, after: planned.after };
}
