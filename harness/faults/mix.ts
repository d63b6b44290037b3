import { z } from "zod";
import { type TimeRange, timeRange } from "../campaign/fields.js";
import type { Manifest } from "../campaign/manifest-schema.js";
import { Random } from "../campaign/random.js";
import { crashesTolerated } from "../checks/tolerance.js";
import type { Problem } from "../input/document.js";
import { faultProblems } from "./fault-problems.js";
import { type FaultSpec, faultSchema, type PlannedFault, planFault } from "./fault-table.js";
import type { Group } from "./fault-type.js";
import { INGREDIENTS, type Ingredient, KIND_NAMES, type Kind } from "./mix-ingredients.js";

/** A mix is no fault of its own: planning turns it into plain ones. */

export const MIX_SUMMARY = "Stands for faults drawn from the seed, by default within what the manifests tolerate";

/** A restarted node counts as faulty for this much longer, which covers its exit and its start. */
const RESTART_MS = 500;

export const mixSchema = z.strictObject({
  type: z.literal("mix"),
  of: z.array(z.enum(KIND_NAMES)).min(1).optional().describe("Default: the types that a stack must expect."),
  count: z.int().min(1).max(10_000).default(10).describe("How many faults to draw."),
  at: timeRange.optional().describe("When they start. Default: during the load."),
  for: timeRange.prefault("100ms..500ms").describe("How long each lasts."),
  faulty: z
    .int()
    .min(0)
    .optional()
    .describe("The most nodes that are faulty at once. Default: what all variants tolerate."),
});

export type MixSpec = z.output<typeof mixSchema>;

/** A type of fault in a mix, and the port to which it is confined. */
interface Choice {
  kind: Kind;
  port?: string;
}

const ingredientOf = (kind: Kind): Ingredient => INGREDIENTS[kind];

/** All variants get the same faults, so the least tolerant one decides. One node is always spared. */
function faultyLimit({ faulty }: MixSpec, { nodes, manifests }: Group): number {
  const limits = manifests.map(({ tolerates }) => (tolerates ? crashesTolerated(tolerates, nodes.length) : Infinity));
  return faulty ?? Math.min(nodes.length - 1, ...limits);
}

function sharedUdpPort(manifests: Manifest[]): string | undefined {
  const isUdp = (name: string): boolean => manifests.every(({ ports }) => ports[name]?.transport === "udp");
  return Object.keys(manifests[0]!.ports).find(isUdp);
}

function faultOf({ kind, port }: Choice, node: string, lastsMs: number, group: Group, random: Random): FaultSpec {
  const fields = ingredientOf(kind).fields({
    node,
    others: group.nodes.filter((other) => other !== node),
    lasts: `${lastsMs}ms`,
    restarts: group.manifests.every(({ tolerates }) => tolerates?.restarts),
    random,
  });
  return faultSchema.parse({ type: kind, ...fields, ...(port === undefined ? {} : { port }) });
}

function sampleOf(choice: Choice, group: Group): FaultSpec {
  return faultOf(choice, group.nodes[0]!, 1, group, new Random("sample"));
}

function choicesOf(mix: MixSpec, group: Group): Choice[] {
  if (mix.of) return mix.of.map((kind) => ({ kind }));
  const port = sharedUdpPort(group.manifests);
  const expected = KIND_NAMES.flatMap((kind): Choice[] => {
    const { isExpected } = ingredientOf(kind);
    if (isExpected === "on UDP") return port === undefined ? [] : [{ kind, port }];
    return isExpected ? [{ kind }] : [];
  });
  return expected.filter((choice) => faultProblems(sampleOf(choice, group), group).length === 0);
}

/** One fault of each type that the mix may draw. */
export function samplesOf(mix: MixSpec, group: Group): FaultSpec[] {
  return choicesOf(mix, group).map((choice) => sampleOf(choice, group));
}

/** Whether the fault may leave a node faulty. */
function takesNode(fault: { type: string; for?: unknown; faulty?: boolean }): boolean {
  if (fault.faulty || fault.type === "misbehave") return true;
  if (fault.type === "pause") return fault.for === undefined;
  return fault.type in INGREDIENTS && ingredientOf(fault.type as Kind).takesNode === true;
}

/** `beside` are the scenario's other faults. Paths are relative to the mix. */
export function mixProblems(mix: MixSpec, beside: FaultSpec[], group: Group): Problem[] {
  const room = faultyLimit(mix, group) - beside.filter(takesNode).length;
  return (mix.of ?? []).flatMap((kind, index) => {
    const sample = sampleOf({ kind }, group);
    const path = ["of", index];
    if (room <= 0 && takesNode(sample)) {
      return [
        { path, message: `${kind} leaves a node faulty, and there is room for none. Raise "faulty", or drop it.` },
      ];
    }
    return faultProblems(sample, group).map(({ message }) => ({ path, message }));
  });
}

/** In the order of their starts. There are fewer than `count` only if no type is left that fits within `faulty`. */
export function planMix(
  mix: MixSpec,
  beside: FaultSpec[],
  group: Group,
  loadMs: number,
  random: Random,
): PlannedFault[] {
  const draw = ({ fromMs, toMs }: TimeRange): number => random.integer(Math.floor(fromMs), Math.floor(toMs));
  const starts = Array.from({ length: mix.count }, () => draw(mix.at ?? { fromMs: 0, toMs: loadMs }));
  const choices = choicesOf(mix, group);
  const room = faultyLimit(mix, group) - beside.filter(takesNode).length;
  const faultyUntil = new Map<string, number>();
  return starts
    .sort((one, other) => one - other)
    .flatMap((at) => {
      const sound = group.nodes.filter((node) => (faultyUntil.get(node) ?? -1) < at);
      const hasRoom = group.nodes.length - sound.length < room;
      const fitting = choices.filter(({ kind }) => hasRoom || !ingredientOf(kind).takesNode);
      if (fitting.length === 0 || sound.length === 0) return [];
      const [choice, node, lastsMs] = [random.pick(fitting), random.pick(sound), draw(mix.for)];
      const fault = faultOf(choice, node, lastsMs, group, random);
      if (takesNode(fault)) faultyUntil.set(node, "restartAfter" in fault ? at + lastsMs + RESTART_MS : Infinity);
      return { ...planFault(fault, group.nodes, random), at };
    });
}
