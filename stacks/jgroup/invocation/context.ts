import type { Environment, NodeIndex } from "../../kit/environment.js";
import type { Settings } from "../settings.js";
import type { Datagram, Multicast } from "./messages.js";

/** All that a stub has: it knows no views. */
export interface ClientContext {
  readonly env: Environment;
  readonly settings: Settings;
  send(to: NodeIndex, message: Datagram): void;
  count?(event: "retries" | "duplicates"): void;
}

/** What the two kinds of invocation share at a server. */
export interface ServerContext extends ClientContext {
  /** Those of the present view; none while the server is outside the group. */
  readonly members: readonly NodeIndex[];
  multicast(message: Multicast): void;
  /** Runs the replicated object's method to its end. */
  execute(argument: string): string;
}
