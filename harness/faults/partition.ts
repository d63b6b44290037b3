import { z } from "zod";
import { nodeName } from "../campaign/fields.js";
import type { Link } from "../history/events.js";
import type { Problem } from "../input/document.js";
import { defineFault, periodFields } from "./fault-type.js";

/** The nodes that no group names form one more group. */
function linksBetween(groups: string[][], nodes: string[]): Link[] {
  const sideOf = (node: string): number => groups.findIndex((group) => group.includes(node));
  return nodes.flatMap((from) => nodes.filter((to) => sideOf(from) !== sideOf(to)).map((to): Link => [from, to]));
}

export const partition = defineFault({
  summary: "Cuts the links between groups of nodes",
  schema: z.strictObject({
    type: z.literal("partition"),
    groups: z.array(z.array(nodeName).min(1)).min(1).describe("Nodes that are left out form one more group."),
    ...periodFields,
  }),
  needs: ["partition"],
  problems({ groups }, { nodes }): Problem[] {
    const twice = groups.flat().find((node, index, all) => all.indexOf(node) !== index);
    if (twice) return [{ path: ["groups"], message: `${twice} is named twice. Put each node in one group.` }];
    if (linksBetween(groups, nodes).length > 0) return [];
    return [{ path: ["groups"], message: "all nodes are in one group, so nothing is cut. Split them." }];
  },
  async inject({ groups, for: lasts }, stage): Promise<void> {
    const cuts = linksBetween(groups, stage.nodes);
    const agents = stage.nodes.map(stage.agent);
    stage.record({ phase: "start", cuts });
    await Promise.all(agents.map((agent) => agent.cut(stage.fault, cuts)));
    await stage.last(lasts, async (healed) => {
      const blocked = await Promise.all(agents.map((agent) => agent.heal(stage.fault)));
      const packets = blocked.reduce((sum, part) => sum + part.packets, 0);
      const bytes = blocked.reduce((sum, part) => sum + part.bytes, 0);
      if (packets > 0) stage.record({ phase: "effect", evidence: { packets, bytes, healed } });
      else stage.record({ phase: "miss", evidence: { reason: "nothing tried to cross the partition" } });
    });
  },
});
