import type { Completion, InvokeLine, MembershipLine, ProgressLine } from "../../../harness/adapters/node-protocol.js";

/** What a history's header says beside its nodes, as the stack's manifest has it. */
export interface Declarations {
  reports?: ("sends" | "views" | "commits" | "partitionable-views" | "executions" | "records")[];
  multicast?: boolean;
  deliversWithinMs?: number;
  tolerates?: { crashes: number | "minority" | "any"; restarts: boolean };
}

export type NodeEvent =
  | { type: "broadcast"; id: string; crc: number; commutes?: boolean; to?: string[]; group?: string }
  | { type: "deliver"; id: string; crc: number; group?: string }
  | { type: "detected"; reason: string }
  | { type: "crash" | "restart" }
  | InvokeLine
  | (Completion & { type: "complete" | "late"; id: string; timedOut?: boolean })
  | MembershipLine
  | ProgressLine;

export interface Header extends Declarations {
  type: "header";
  version: 1;
  nodes: string[];
  members?: string[];
  servers?: string[];
  groups?: Record<string, string[]>;
  service?: string;
}

export interface FaultEvent {
  type: "fault";
  fault: number;
  phase: "start" | "effect" | "end";
  node?: string;
  leaves?: "faulty";
  cuts?: string[][];
  impairs?: string[][];
}

/** The events that a simulation records, in the harness's history format. */
export type SimulatedEvent =
  Header | ({ t: number } & (FaultEvent | { type: "closing" } | ({ node: string } & NodeEvent)));

export function declares([header]: SimulatedEvent[], kind: NonNullable<Declarations["reports"]>[number]): boolean {
  return header?.type === "header" && header.reports?.includes(kind) === true;
}
