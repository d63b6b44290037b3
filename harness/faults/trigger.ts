import { z } from "zod";
import { type NodeChoice, nodeList, nodeName } from "../campaign/fields.js";
import type { Manifest } from "../campaign/manifest-schema.js";
import { isDeclared, kindOf } from "../history/progress-fields.js";
import type { Problem } from "../input/document.js";
import { type Named, withStandIns } from "./node-choices.js";
import { demandFrames, kindFields, messageName, type Selector, selectorProblems } from "./selector.js";

/** The event that a fault waits for. */

const EVENTS = ["sends", "delivers", "becomes", "reports"] as const;
const REPORTED = ["view", "request", "checkpoint", "commit", "recovered", "install", "execute", "record"] as const;
const ANY_MESSAGE = "any";
const TRIGGER_HELP = 'a trigger is an event, such as { sends: decide, nth: 20 }. For a time, use "at".';
export const SEND_DEMANDS = [demandFrames("sends")];

export const trigger = z
  .strictObject(
    {
      node: nodeName.optional().describe("The node to watch. Default: the fault's own."),
      sends: messageName.optional().describe(`A message type, or ${ANY_MESSAGE}.`),
      delivers: z.int().min(1).optional().describe("A number of deliveries."),
      becomes: z.string().min(1).optional().describe("A role."),
      reports: z.enum(REPORTED).optional().describe("A line that the node prints."),
      nth: z
        .int()
        .min(1)
        .optional()
        .describe("Which message to one receiver, taking of the role, or line. Default: 1."),
      to: nodeList.optional().describe("Only messages to these receivers."),
      port: kindFields.port,
    },
    { error: ({ code }) => (code === "invalid_type" ? TRIGGER_HELP : undefined) },
  )
  .superRefine((fields, context) => {
    const refuse = (path: string[], message: string): void => context.addIssue({ code: "custom", path, message });
    if (EVENTS.filter((event) => fields[event] !== undefined).length !== 1) {
      refuse([], "a trigger waits for one event. Give exactly one of sends, delivers, becomes and reports.");
      return;
    }
    for (const field of ["to", "port"] as const) {
      if (fields[field] && fields.sends === undefined) refuse([field], 'this goes only with "sends". Remove it.');
    }
    if (fields.nth && fields.delivers) refuse(["nth"], `"delivers" is the count. Write delivers: ${fields.nth}.`);
  });

export type Trigger = z.output<typeof trigger>;

/** The node that a fault is about, if it is about one. */
export function ownNodeOf<Node extends NodeChoice>(fault: {
  type: string;
  node?: Node;
  isolate?: Node;
}): Node | undefined {
  return fault.node ?? fault.isolate;
}

export function selectorOf({ node, to, port, sends }: Named<Trigger>): Selector {
  return { from: node ? [node] : undefined, to, port, message: sends === ANY_MESSAGE ? undefined : sends };
}

/** Paths are relative to the fault. */
export function triggerProblems(
  fault: { type: string; after?: Trigger },
  nodes: string[],
  manifests: Manifest[],
): Problem[] {
  if (!fault.after) return [];
  const after = withStandIns({ ...fault.after, node: fault.after.node ?? ownNodeOf(fault) }, nodes);
  if (after.node === undefined && after.becomes === undefined) {
    return [{ path: ["after"], message: 'this fault has no node of its own to watch. Give the trigger a "node".' }];
  }
  const { reports } = after;
  const silent = reports && manifests.find((manifest) => !isDeclared(reports, manifest.reports));
  if (silent) {
    const message = `${silent.name} reports no ${kindOf(reports)}. Choose another trigger, or list them under the manifest's reports.`;
    return [{ path: ["after", "reports"], message }];
  }
  if (after.sends === undefined) return [];
  return selectorProblems(selectorOf(after), manifests, SEND_DEMANDS).map(({ path, message }) => ({
    path: ["after", ...path.map((key) => (key === "message" ? "sends" : key))],
    message,
  }));
}
