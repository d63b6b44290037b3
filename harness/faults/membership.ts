import { z } from "zod";
import { nodeName } from "../campaign/fields.js";
import { isDeclared } from "../history/progress-fields.js";
import type { Problem } from "../input/document.js";
import { defineFault, type Group, type Stage, startFields } from "./fault-type.js";

/** These are no faults, but they are planned, triggered and evidenced as faults are. */

function viewProblems(_: unknown, { manifests }: Group): Problem[] {
  const fixed = manifests.find(({ reports }) => !isDeclared("join", reports));
  const cure = "Choose a stack that has views, or list views under the manifest's reports.";
  return fixed
    ? [{ path: [], message: `${fixed.name} is a fixed group, which no node can join or leave. ${cure}` }]
    : [];
}

const group = z.string().min(1).optional().describe("Which group, if the workload has several.");

async function order(
  type: "join" | "leave",
  { node, group }: { node: string; group?: string },
  stage: Stage,
): Promise<void> {
  const agent = stage.agent(node);
  stage.record({ phase: "start", node });
  if (await agent.order(stage.fault, type, group)) stage.awaitEvidence();
  await stage.last(undefined, () => agent.dropOrder(stage.fault));
}

export const join = defineFault({
  summary: "Tells a node to enter the group. If that is its first order, it starts outside",
  schema: z.strictObject({
    type: z.literal("join"),
    node: nodeName.refine(
      (node) => typeof node === "string" || "random" in node,
      "a node outside the group has no role. Name it.",
    ),
    group,
    ...startFields,
  }),
  needs: [],
  problems: viewProblems,
  inject: (fault, stage) => order("join", fault, stage),
});

export const leave = defineFault({
  summary: "Tells a node to leave the group, and lets it run on",
  schema: z.strictObject({ type: z.literal("leave"), node: nodeName, group, ...startFields }),
  needs: [],
  problems: viewProblems,
  inject: (fault, stage) => order("leave", fault, stage),
});

interface Timed {
  type: string;
  at: number;
  node?: unknown;
  group?: string;
  after?: unknown;
}

/** Where a trigger leaves the times open, or two are equal, the first in the list counts. */
function firstOf(orders: Timed[]): Timed | undefined {
  return orders.some(({ after }) => after) ? orders[0] : orders.toSorted((a, b) => a.at - b.at)[0];
}

/** All but the nodes whose first order is to join. */
export function firstMembersOf(nodes: string[], faults: Timed[], group?: string): string[] {
  const orders = faults.filter((fault) => (fault.type === "join" || fault.type === "leave") && fault.group === group);
  return nodes.filter((node) => firstOf(orders.filter((each) => each.node === node))?.type !== "join");
}
