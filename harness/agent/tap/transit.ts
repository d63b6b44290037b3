import type { Port } from "../../campaign/manifest-schema.js";
import type { MessageFilter } from "./link-rule.js";

export type NamedPort = Port & { name: string };

/** A whole message, as its sender wrote it. */
export interface Sent {
  bytes: Buffer;
  to: string;
  port: NamedPort;
  type: string | undefined;
}

export function passesFilter({ to, ports, message }: MessageFilter, sent: Sent): boolean {
  return (
    (to?.includes(sent.to) ?? true) &&
    (ports?.includes(sent.port.name) ?? true) &&
    (message === undefined || message === sent.type)
  );
}

/** A rule's hold on a message, which lapses with the rule. */
interface Claim {
  rule: { readonly ended: boolean };
}

/** When something may leave the tap. */
export interface Timing {
  /** When the tap took it. */
  since: number;
  delayMs: number;
  /** When each bandwidth cap will have let it through. */
  caps: (Claim & { clearAt: number })[];
}

/** A message on its way through the tap. Each rule that matches amends it. */
export interface Transit extends Timing {
  bytes: Buffer;
  /** How often it goes out: 0 if it is lost. */
  times: number;
  /** Its connection is reset in its place. */
  resets: boolean;
  /** The rules that want the next message to overtake it. */
  yields: (Claim & { withinMs: number; settle(overtaken: boolean): void })[];
}

export function departureOf({ since, delayMs, caps }: Timing): number {
  return caps.reduce((time, { rule, clearAt }) => (rule.ended ? time : Math.max(time, clearAt)), since) + delayMs;
}

export function isPrompt({ delayMs, caps }: Timing): boolean {
  return delayMs === 0 && caps.length === 0;
}
