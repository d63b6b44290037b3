import { z } from "zod";
import { type IntegerRange, integerRange, nodeList, probability } from "../campaign/fields.js";
import type { Manifest, Port } from "../campaign/manifest-schema.js";
import { declaredTypes } from "../campaign/message-types.js";
import type { Problem } from "../input/document.js";
import { quote, suggest } from "../input/wording.js";

/** How a fault says which messages it means. */

export const messageName = z.union([z.string().min(1), z.int().min(0)]).transform(String);

export const linkFields = {
  from: nodeList.optional().describe("The senders. Default: all."),
  to: nodeList.optional().describe("The receivers. Default: all."),
};

export const kindFields = {
  port: z.string().min(1).optional().describe("Only messages on this port of the manifest. Default: any."),
  message: messageName.optional().describe("Only messages of this type, by the manifest's messageType. Default: any."),
};

export const selectorFields = {
  ...kindFields,
  nth: integerRange(1, "ordinal", "write an ordinal such as 5, or a range such as 5..8.")
    .optional()
    .describe("Only these of the matching messages, counted on each link from the fault's start."),
  probability: probability.optional().describe("The chance of each matching message, such as 10%."),
  count: z.int().min(1).optional().describe("The most messages of each sender."),
};

export interface Selector {
  from?: string[];
  to?: string[];
  port?: string;
  message?: string;
  nth?: IntegerRange;
  probability?: number;
  count?: number;
}

/** What a fault needs of a port. */
export interface PortDemand {
  /** The field to blame, if it is not the fault as a whole. */
  field?: string;
  isMetBy(port: Port): boolean;
  /** To pass over a port that does not meet it would leave the fault half done. */
  ofEveryPort?: boolean;
  /** The cause and the cure, given the names of the stack and of a port that does not meet it. */
  lack(stack: string, port: string): string;
}

export function demandFrames(field?: string, wayOut = ""): PortDemand {
  return {
    field,
    isMetBy: ({ framing }) => framing.type !== "raw",
    ofEveryPort: true,
    lack: (stack, port) =>
      `this needs whole messages, and the port ${quote(port)} of ${stack} is a raw stream. Give it a framing in the manifest, or name another "port"${wayOut}.`,
  };
}

function maySend(port: Port, message: string | undefined): boolean {
  return message === undefined || (declaredTypes(port)?.includes(message) ?? true);
}

function demandsOf(selector: Selector, own: PortDemand[]): PortDemand[] {
  const counted = (["nth", "probability"] as const).filter((field) => selector[field] !== undefined);
  return [...own, ...counted.map((field) => demandFrames(field))];
}

function portsNamed(manifest: Manifest, { port }: Selector): [string, Port][] {
  return Object.entries(manifest.ports).filter(([name]) => port === undefined || name === port);
}

/** The names of the ports on which a fault can act. */
export function portsFor(manifest: Manifest, selector: Selector, demands: PortDemand[]): string[] {
  return portsNamed(manifest, selector)
    .filter(([, port]) => demandsOf(selector, demands).every(({ isMetBy }) => isMetBy(port)))
    .map(([name]) => name);
}

function demandProblem(manifest: Manifest, selector: Selector, demands: PortDemand[]): Problem | undefined {
  let fitting = portsNamed(manifest, selector).filter(([, port]) => maySend(port, selector.message));
  for (const { field, isMetBy, ofEveryPort, lack } of demandsOf(selector, demands)) {
    const unfit = fitting.find(([, port]) => !isMetBy(port));
    fitting = fitting.filter(([, port]) => isMetBy(port));
    if (unfit && (ofEveryPort || fitting.length === 0)) {
      return { path: field ? [field] : [], message: lack(manifest.name, unfit[0]) };
    }
  }
  return undefined;
}

/**
 * One variant that has the port and the type is enough, so that a campaign can compare stacks whose messages differ.
 * But the fault must be able to act in every variant that has them.
 */
export function selectorProblems(selector: Selector, manifests: Manifest[], demands: PortDemand[] = []): Problem[] {
  const { from, to, port, message } = selector;
  if (from?.length === 1 && to?.every((receiver) => receiver === from[0])) {
    return [{ path: ["to"], message: `${from[0]} has no link to itself. Name another receiver.` }];
  }
  const named = manifests.flatMap((manifest) => portsNamed(manifest, selector).map(([, found]) => found));
  if (port !== undefined && named.length === 0) {
    const known = [...new Set(manifests.flatMap(({ ports }) => Object.keys(ports)))];
    return [{ path: ["port"], message: `no variant has a port ${quote(port)}. ${suggest(port, known)}` }];
  }
  if (message !== undefined && !named.some((candidate) => maySend(candidate, message))) {
    const known = [...new Set(named.flatMap((candidate) => declaredTypes(candidate) ?? []))];
    const cure = known.length > 0 ? suggest(message, known) : "Give a port in the manifest a messageType.";
    const where = port === undefined ? "" : ` on the port ${quote(port)}`;
    return [{ path: ["message"], message: `no variant has a message type ${quote(message)}${where}. ${cure}` }];
  }
  return manifests.flatMap((manifest) => demandProblem(manifest, selector, demands) ?? []).slice(0, 1);
}
