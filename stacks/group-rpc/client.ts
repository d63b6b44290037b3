import type { Request } from "../../harness/adapters/node-protocol.js";
import { requireOneDatagram } from "../kit/datagram-port.js";
import type { Environment, NodeIndex } from "../kit/environment.js";
import type { Network } from "./links/links.js";
import type { Call, MessageNamed } from "./messages.js";

/** The replies so far, by server, in the order of their arrival. */
type Replies = Map<NodeIndex, string>;

/** Gives the result, once the replies suffice. `servers` are those that the client still believes in. */
export type Acceptance = (replies: Replies, servers: readonly NodeIndex[]) => string | undefined;

export const firstReply: Acceptance = (replies) => [...replies.values()][0];

/** Replies differ only if a coordinator failed before its order spread, and the survivors then answer later. */
export const allReplies: Acceptance = (replies, servers) =>
  servers.every((server) => replies.has(server))
    ? [...replies].findLast(([server]) => servers.includes(server))?.[1]
    : undefined;

export function equalReplies(needed: number): Acceptance {
  return (replies) => {
    const results = [...replies.values()];
    return results.find((result) => results.filter((other) => other === result).length >= needed);
  };
}

/** Sends each call to every server that it believes alive, and combines their replies. */
export class Client {
  private readonly pending = new Map<number, { id: string; replies: Replies }>();
  private sequence = 0;

  constructor(
    private readonly env: Environment,
    private readonly network: Network,
    private readonly accept: Acceptance,
    private readonly seal: (call: Call) => Call,
  ) {}

  onInvoke({ id, f, value: given }: Request): void {
    const value = String(given);
    requireOneDatagram({ id, payload: Buffer.from(value) });
    const sequence = ++this.sequence;
    this.pending.set(sequence, { id, replies: new Map() });
    const call = this.seal({ client: this.env.self, sequence, id, f, value, proof: Buffer.alloc(0) });
    this.network.send(this.network.servers, { type: "request", call });
    this.settle(sequence);
  }

  onReply(from: NodeIndex, { sequence, result }: MessageNamed<"reply">): void {
    if (!this.pending.has(sequence) || !this.network.servers.includes(from)) return;
    this.pending.get(sequence)!.replies.set(from, result);
    this.settle(sequence);
  }

  onLoss(): void {
    for (const sequence of this.pending.keys()) this.settle(sequence);
  }

  private settle(sequence: number): void {
    const { id, replies } = this.pending.get(sequence)!;
    const { servers } = this.network;
    const result = this.accept(replies, servers);
    if (result === undefined && servers.some((server) => !replies.has(server))) return;
    this.pending.delete(sequence);
    const reason = servers.length === 0 ? "no server is left" : "too few servers gave the same result";
    if (result === undefined) this.env.report({ type: "complete", id, outcome: "unknown", reason });
    else this.env.report({ type: "complete", id, outcome: "ok", result: JSON.parse(result) });
  }
}
