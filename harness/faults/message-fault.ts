import { z } from "zod";
import type { Action, Tally } from "../agent/tap/link-rule.js";
import type { Link } from "../history/events.js";
import { quote } from "../input/wording.js";
import type { Stage } from "./fault-type.js";
import { linksFrom } from "./links.js";
import { type PortDemand, portsFor, type Selector } from "./selector.js";

/** What the faults that act on messages in the tap have in common. */

const HEAVY_LOSS = 0.5;
const HOPS_TO_SETTLE = 10;

export const faultyField = z
  .boolean()
  .optional()
  .describe("Blames the node and not its links: it becomes a target, and owes nothing. Default: false.");

export type MessageFault = Selector & { seed: number; for?: number };

export interface Treatment {
  action: Action;
  demands?: PortDemand[];
  /** Takes the place of `nth`, on raw streams too. */
  onlyFirstOfEachLink?: boolean;
  /** The links that the fault cuts while it lasts. */
  cuts?: Link[];
  /** For a fault that lasts to the end: the receivers whose links it has kept from working. */
  starves?(tally: Tally): string[];
  /** The node that the fault leaves faulty. Its links then count as working, so that they excuse no peer. */
  blames?: string;
}

export function sendersOf({ from }: Selector, nodes: string[]): string[] {
  return from ?? nodes;
}

/** A stack that sends again soon gets past a light loss, so only a heavy one excuses a stall. */
export function starvedByLoss({ probability = 1 }: Selector, { pursued }: Tally): string[] {
  return probability >= HEAVY_LOSS ? pursued : [];
}

/** Whether a hold-up of this length on each hop may keep a sound stack from finishing within `settle`. */
export function outlastsSettle(ms: number, { settleMs }: Stage): boolean {
  return ms * HOPS_TO_SETTLE > settleMs;
}

function reasonForMiss({ message }: Selector, { kind }: Action, senders: string[], ports: string[]): string {
  if (ports.length === 0) return "this stack has no port that the fault can act on";
  const what = message === undefined ? "message" : `${quote(message)} message`;
  return `${senders.join(", ")} sent no matching ${what}${kind === "reorder" ? " with another close behind it" : ""}`;
}

/** Keeps a rule in the senders' taps for as long as the fault lasts. */
export async function applyRule(stage: Stage, fault: MessageFault, treatment: Treatment): Promise<void> {
  const { to, message, probability, count: limit, seed } = fault;
  const { action, demands = [], cuts, blames } = treatment;
  const starves = blames ? undefined : treatment.starves;
  const nth = treatment.onlyFirstOfEachLink ? { first: 1, last: 1 } : fault.nth;
  const senders = sendersOf(fault, stage.nodes);
  const agents = senders.map(stage.agent);
  const ports = portsFor(stage.manifest, fault, demands);
  const rule = { fault: stage.fault, to, ports, message, nth, probability, limit, seed, action };
  const onlySlows = action.kind === "delay" || action.kind === "pace";
  if (fault.for === undefined && ports.length > 0 && !onlySlows) stage.awaitEvidence();
  stage.record(blames ? { phase: "start", node: blames, leaves: "faulty" } : { phase: "start", cuts });
  await Promise.all(agents.map((agent) => agent.addRule(rule)));
  await stage.last(fault.for, async (healed) => {
    const tallies = await Promise.all(agents.map((agent) => agent.removeRule(stage.fault)));
    const messages = tallies.reduce((sum, tally) => sum + tally.messages, 0);
    const starved = healed || !starves ? [] : tallies.flatMap((tally, at) => linksFrom([senders[at]!], starves(tally)));
    if (starved.length > 0) stage.record({ phase: "effect", impairs: starved, evidence: { messages } });
    else if (messages > 1) stage.record({ phase: "effect", evidence: { messages } });
    else if (messages === 0) {
      stage.record({ phase: "miss", evidence: { reason: reasonForMiss(fault, action, senders, ports) } });
    }
    // The fault is not over, and `settle` must not begin, while the tap still keeps a message back.
    const lingersMs = Math.max(...tallies.map((tally) => tally.lingersMs));
    if (healed && lingersMs > 0) await stage.sleep(lingersMs);
  });
}
