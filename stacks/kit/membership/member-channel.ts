import type { ChannelListener } from "../channel/channel.js";
import type { Connection } from "../channel/connection.js";
import { type ChannelSettings, ReliableChannel } from "../channel/reliable-channel.js";
import type { Environment, NodeIndex } from "../environment.js";
import type { Packet } from "../wire/codec.js";
import { MalformedInput } from "../wire/malformed-input.js";
import { meetCodec } from "./messages.js";
import type { Ticket } from "./view.js";

/** The two stays that a link joins. */
export interface Pairing {
  own: Ticket;
  peer: Ticket;
}

/** What a link has taken for a peer. The counts are of messages, since the link was opened. */
export interface Backlog {
  sent: number;
  acknowledged: number;
  /** The size of those in between. */
  bytes: number;
}

/** A reliable channel whose links are opened and closed as members come and go. Each starts afresh. */
export class MemberChannel<Message> extends ReliableChannel<Message> {
  private readonly pairings = new Map<NodeIndex, Pairing>();
  /** A peer may learn of a view first. Its connection then waits here, unanswered, for the link to be opened. */
  private readonly early = new Map<NodeIndex, { connection: Connection; pairing: Pairing }>();

  constructor(env: Environment, settings: ChannelSettings<Message>, listener: ChannelListener<Message>) {
    super(env, settings, listener, []);
  }

  get peers(): NodeIndex[] {
    return [...this.pairings.keys()];
  }

  /** The peer's ticket, if there is a link to it. */
  ticketOf(peer: NodeIndex): Ticket | undefined {
    return this.pairings.get(peer)?.peer;
  }

  backlog(peer: NodeIndex): Backlog {
    const { outbound } = this.linkTo(peer);
    return { ...outbound.counts, bytes: outbound.retainedBytes };
  }

  /** `inContact` is for a peer whose heartbeats flow already. */
  open(peer: NodeIndex, pairing: Pairing, inContact = false): void {
    const ends = { from: this.env.self, to: peer, fromTicket: pairing.own, toTicket: pairing.peer };
    this.pairings.set(peer, pairing);
    const { outbound } = this.addLink(peer, {
      ...this.settings,
      greeting: meetCodec.encode({ type: "meet", ...ends }),
    });
    if (inContact) outbound.onContactChange(true);
    else outbound.start();
    this.answerEarly(peer);
  }

  /** Drops all that is kept for the peer. */
  close(peer: NodeIndex): void {
    const { inbound, outbound } = this.linkTo(peer);
    inbound.close();
    outbound.giveUp();
    this.links.delete(peer);
    this.pairings.delete(peer);
  }

  protected override onFirstFrame(connection: Connection, frame: Packet): NodeIndex {
    const { from, to, fromTicket, toTicket } = meetCodec.decode(frame, this.env.nodes.length);
    if (to !== this.env.self || from === to) throw new MalformedInput("a connection is not from a peer to this node");
    this.early.get(from)?.connection.close();
    this.early.set(from, { connection, pairing: { own: toTicket, peer: fromTicket } });
    this.answerEarly(from);
    return from;
  }

  protected override onDataFrame(peer: NodeIndex, frame: Packet): void {
    if (!this.links.has(peer)) throw new MalformedInput("a message came before its connection was answered");
    super.onDataFrame(peer, frame);
  }

  private answerEarly(peer: NodeIndex): void {
    const [waiting, wanted] = [this.early.get(peer), this.pairings.get(peer)];
    if (!waiting || waiting.pairing.own !== wanted?.own || waiting.pairing.peer !== wanted.peer) return;
    this.early.delete(peer);
    if (waiting.connection.isOpen) this.linkTo(peer).inbound.onHello(waiting.connection);
  }
}
