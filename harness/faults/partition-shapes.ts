import { z } from "zod";
import { nodeList, nodeName } from "../campaign/fields.js";
import type { Link } from "../history/events.js";
import type { Problem } from "../input/document.js";
import { linksFrom } from "./links.js";

/** The ways to say which links a partition cuts. */

export const shapeFields = {
  groups: z.array(z.array(nodeName).min(1)).min(1).optional().describe("Nodes that are left out form one more group."),
  isolate: nodeName.optional().describe("Cuts this node from all others."),
  bridge: nodeName.optional().describe("This node keeps all its links. Without groups, the rest split into halves."),
  from: nodeList.optional().describe("Cuts one way only: what these nodes send. Default: all."),
  to: nodeList.optional().describe("Cuts one way only: what these nodes receive. Default: all."),
};

export interface Shape {
  groups?: string[][];
  isolate?: string;
  bridge?: string;
  from?: string[];
  to?: string[];
}

export function linksCutBy({ groups, isolate, bridge, from, to }: Shape, nodes: string[]): Link[] {
  if (from || to) return linksFrom(from ?? nodes, to ?? nodes);
  const parted = nodes.filter((node) => node !== bridge);
  const sides = groups ?? [isolate ? [isolate] : parted.slice(0, parted.length >> 1)];
  const sideOf = (node: string): number => sides.findIndex((side) => side.includes(node));
  return linksFrom(parted, parted).filter(([sender, receiver]) => sideOf(sender) !== sideOf(receiver));
}

export function shapeProblems(shape: Shape, nodes: string[]): Problem[] {
  const { groups, isolate, bridge, from, to } = shape;
  if ([groups ?? bridge, isolate, from ?? to].filter(Boolean).length !== 1) {
    return [{ path: [], message: "a partition has one shape. Give groups, isolate, bridge, or from and to." }];
  }
  const named = [...(groups?.flat() ?? []), bridge];
  const twice = named.find((node, index) => named.indexOf(node) !== index);
  if (twice) {
    const cure = twice === bridge ? "The bridge belongs to no group." : "Put each node in one group.";
    return [{ path: ["groups"], message: `${twice} is named twice. ${cure}` }];
  }
  if (linksCutBy(shape, nodes).length > 0) return [];
  if (groups) return [{ path: ["groups"], message: "all nodes are in one group, so nothing is cut. Split them." }];
  if (bridge) return [{ path: ["bridge"], message: 'a bridge needs a node on either side. Raise "nodes" to 3.' }];
  return [{ path: ["to"], message: `${to} has no link to itself. Name another receiver.` }];
}
