import type { Direction } from "./outbound.js";
import type { NamedPort } from "./transit.js";

export interface Endpoint {
  host: string;
  port: number;
}

/** What a relay stands in for: one node's way to one port of another. */
export interface Route {
  port: NamedPort;
  /** Where the relay listens, on a port of the system's choosing. */
  listenHost: string;
  target: Endpoint;
  /** The address from which the relay reaches the target. Default: the system's choice. */
  sourceHost?: string;
  /** From the dialler to the target, and the other way. */
  forward: Direction;
  backward: Direction;
}

export interface Relay {
  readonly listenPort: number;
  close(): void;
}

export function formatEndpoint({ host, port }: Endpoint): string {
  return `${host}:${port}`;
}
