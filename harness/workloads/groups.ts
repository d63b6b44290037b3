import { z } from "zod";
import { NODE_NAME } from "../campaign/fields.js";

const MAX_GROUPS = 1000;

const nodeSet = z
  .array(z.string().regex(NODE_NAME, "this is not a node. Nodes are named n1, n2 and so on."))
  .min(1)
  .refine((nodes) => new Set(nodes).size === nodes.length, "a node is in this set twice. Name it once.");

export const groupsSchema = z
  .strictObject({
    sets: z.array(nodeSet).min(1).describe("The sets of nodes that have groups. They may overlap."),
    each: z.int().min(1).max(MAX_GROUPS).default(1).describe("How many groups each set has."),
  })
  .refine(({ sets, each }) => sets.length * each <= MAX_GROUPS, 'this makes over 1,000 groups. Lower "each".');

export type Groups = z.output<typeof groupsSchema>;

/** The nodes of each group. The first set has g1, g2 and so on, and the next goes on from there. */
export function nodesByGroup({ sets, each }: Groups): Record<string, string[]> {
  const all = sets.flatMap((set) => Array.from({ length: each }, () => set));
  return Object.fromEntries(all.map((set, at) => [`g${at + 1}`, set]));
}

export function groupsAt(node: string, groups: Groups): string[] {
  return Object.entries(nodesByGroup(groups)).flatMap(([group, nodes]) => (nodes.includes(node) ? [group] : []));
}
