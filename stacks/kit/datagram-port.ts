import type { Delivery, Environment, NodeIndex } from "./environment.js";
import { membersOf } from "./group.js";
import type { Codec } from "./wire/codec.js";
import { decodeDatagram, encodeDatagram } from "./wire/datagrams.js";
import { MalformedInput } from "./wire/malformed-input.js";
import { requireRoom } from "./wire/message-limit.js";
import { checksummed } from "./wire/protection.js";

const MAX_DATAGRAM_BYTES = 65_507;
/** Leaves room in a datagram for any stack's header. */
const MAX_BROADCAST_BYTES = 60_000;

/** For a stack that puts each broadcast in one datagram. */
export function requireOneDatagram(message: Delivery): void {
  requireRoom(message, MAX_BROADCAST_BYTES, `this stack has room for ${MAX_BROADCAST_BYTES} in a datagram`);
}

/**
 * Typed, checksummed messages on a UDP port. They may be lost, doubled or reordered. A message that needs its sender's
 * name carries it in a field. One to the node itself is never lost, and must not be changed afterwards.
 */
export class DatagramPort<Message> {
  /** Call it while the stack is being constructed. `onMessage` may throw `MalformedInput` to refuse a peer's message. */
  constructor(
    private readonly env: Environment,
    private readonly port: string,
    private readonly codec: Codec<Message>,
    private readonly onMessage: (message: Message) => void,
  ) {
    env.bind(port, (bytes) => this.onDatagram(bytes));
  }

  send(to: NodeIndex, message: Message): void {
    this.sendTo([to], message);
  }

  /** To every node, this one included. */
  sendToAll(message: Message): void {
    this.sendTo(membersOf(this.env), message);
  }

  /** Not atomic: a crash may leave some out. */
  sendTo(nodes: Iterable<NodeIndex>, message: Message): void {
    let datagram: Buffer | undefined;
    for (const node of nodes) {
      if (node === this.env.self) this.env.defer(() => this.onMessage(message));
      else {
        datagram ??= this.encode(message);
        this.env.sendDatagram(this.port, node, datagram);
      }
    }
  }

  private encode(message: Message): Buffer {
    const packet = this.codec.encode(message);
    const datagram = encodeDatagram(checksummed, packet);
    // The socket would drop it in silence, at every attempt.
    if (datagram.length > MAX_DATAGRAM_BYTES)
      throw new Error(`a ${this.codec.names[packet.code]} of ${datagram.length} bytes does not fit in a datagram`);
    return datagram;
  }

  private onDatagram(bytes: Buffer): void {
    try {
      this.onMessage(this.codec.decode(decodeDatagram(checksummed, bytes), this.env.nodes.length));
    } catch (error) {
      if (!(error instanceof MalformedInput)) throw error;
      this.env.detected(`dropped a datagram: ${error.message}`);
    }
  }
}
