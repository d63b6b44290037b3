/** The events that a simulation records, in the harness's history format. */
export type SimulatedEvent =
  | { type: "header"; version: 1; nodes: string[] }
  | { t: number; node: string; type: "broadcast"; id: string; crc: number }
  | { t: number; node: string; type: "deliver"; id: string; crc: number }
  | { t: number; node: string; type: "detected"; reason: string }
  | { t: number; node: string; type: "crash" };
