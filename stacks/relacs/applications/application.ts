import type { Json } from "../../../harness/adapters/node-protocol.js";
import type { Environment, NodeIndex } from "../../kit/environment.js";
import type { View } from "../group-service.js";
import type { Message } from "./messages.js";

/** A partition-aware application at one node. Its own multicasts come back to it like any other. */
export interface Application {
  start?(): void;
  /** One broadcast of the load, which the application must multicast in a message with its id and payload. */
  onBroadcast(id: string, payload: Buffer): void;
  onView(view: View): void;
  onMessage(from: NodeIndex, message: Message): void;
}

export type Multicast = (message: Message) => void;

/** Names a process, such as `n2.1`. After a restart a node has lost all that it counted or knew, so it is another. */
export function processName(env: Environment, node: NodeIndex, incarnation: number): string {
  return `${env.nodes[node]}.${incarnation}`;
}

/** In the order of the view's members. */
export function processesIn(env: Environment, { members, incarnations }: View): string[] {
  return members.map((member, rank) => processName(env, member, incarnations[rank]!));
}

/** What the applications tell their checks, by the kind of the record. */
export interface Records {
  activated: null;
  deactivated: null;
  served: { id: string };

  /** `digest` is of the line's text. */
  said: { id: string; thread: string; digest: number };
  output: { id: string; thread: string; digest: number };
  company: { present: string[]; survivors: string[] };

  ran: { job: number };
  learnt: { jobs: number[] };
  updated: null;
  reconciled: { jobs: number };
  finished: { jobs: number; values: number[] };
}

export function note<Kind extends keyof Records>(env: Environment, kind: Kind, data: Records[Kind] & Json): void {
  env.report({ type: "record", kind, data });
}
