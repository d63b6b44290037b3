import { DatagramPort } from "../../kit/datagram-port.js";
import type { Environment, NodeIndex } from "../../kit/environment.js";
import { peersOf } from "../../kit/group.js";
import { Latecomers } from "../../kit/latecomers.js";
import { positiveParam } from "../../kit/params.js";
import { MalformedInput } from "../../kit/wire/malformed-input.js";
import type { FailureModel } from "../failure-models.js";
import type { Membership } from "../membership.js";
import type { Message } from "../messages.js";
import type { Signatures } from "../signatures.js";
import { type Envelope, envelopeCodec } from "./envelope.js";
import { Link, type Numbers } from "./link.js";
import type { Outlets } from "./outlets.js";

/** What the modules above see of the links. */
export interface Network {
  /** The servers that this node still works with, itself included if it is one. */
  readonly servers: readonly NodeIndex[];
  /** The same without this node. */
  readonly peers: readonly NodeIndex[];
  /** Reliable and unordered. Nothing goes to a node whose link is closed. */
  send(to: readonly NodeIndex[], message: Message): void;
  /** Closes the link for good, and holds that against the peer as the failure model has it. */
  suspect(peer: NodeIndex): void;
}

export interface LinksListener {
  onMessage(from: NodeIndex, message: Message): void;
  /** A link was closed, or a server evicted. It comes before any message that was sent in that knowledge. */
  onLoss(): void;
}

export interface LinksSetup {
  model: FailureModel;
  membership: Membership;
  signatures: Signatures;
  outlets: Outlets;
}

/** A node's links, and the suspicions that they raise. Mere clients have none among themselves. */
export class Links implements Network {
  servers: readonly NodeIndex[] = [];
  peers: readonly NodeIndex[] = [];

  private readonly open = new Map<NodeIndex, Link>();
  private readonly port: DatagramPort<Envelope>;
  private readonly tickMs: number;
  private readonly suspectTicks: number;
  private readonly latecomers: Latecomers;
  /** Links and members, both of which only get fewer. */
  private remaining: number;

  constructor(
    private readonly env: Environment,
    private readonly setup: LinksSetup,
    private readonly listener: LinksListener,
  ) {
    this.tickMs = positiveParam(env, "heartbeatMs");
    this.suspectTicks = positiveParam(env, "suspectMs") / this.tickMs;
    this.latecomers = new Latecomers(peersOf(env));
    this.port = new DatagramPort(env, "peer", envelopeCodec(setup.signatures), (each) => this.onEnvelope(each));
    for (const peer of peersOf(env)) {
      if (!this.isServer(peer) && !this.isServer(env.self)) continue;
      this.open.set(peer, new Link((numbers, message) => this.transmit(peer, numbers, message)));
    }
    this.remaining = this.takeStock();
  }

  start(): void {
    this.latecomers.waitFor(positiveParam(this.env, "startMs"), this.env);
    this.onTick();
  }

  send(to: readonly NodeIndex[], message: Message): void {
    for (const node of to) {
      this.setup.outlets.message(node, message, (passed) => {
        if (node === this.env.self) this.env.defer(() => this.listener.onMessage(node, passed));
        else this.open.get(node)?.send(passed);
      });
    }
  }

  suspect(peer: NodeIndex): void {
    if (!this.open.delete(peer)) return;
    this.env.log(`suspects ${this.env.nodes[peer]}`);
    this.setup.membership.suspect(peer);
    this.env.defer(() => this.noteLosses());
  }

  private isServer(node: NodeIndex): boolean {
    return this.env.servers.includes(node);
  }

  private transmit(to: NodeIndex, numbers: Numbers, message: Message): void {
    const header = { from: this.env.self, to, ...numbers, accusations: this.setup.membership.accusations };
    this.setup.outlets.envelope({ header, message }, (passed) => this.port.send(to, passed));
  }

  private onEnvelope({ header, message }: Envelope): void {
    const { membership } = this.setup;
    const { from, to, accusations } = header;
    if (to !== this.env.self) throw new MalformedInput("it is meant for another node");
    if (membership.isEvicted(from) || membership.isEvicted(to)) return;
    this.latecomers.onArrival(from);
    if (accusations.length > 0) {
      membership.onAccusations(from, accusations);
      this.noteLosses();
    }
    if (this.open.get(from)?.onDatagram(header)) this.listener.onMessage(from, message);
  }

  private onTick(): void {
    const { membership } = this.setup;
    if (membership.isEvicted(this.env.self)) return;
    for (const [peer, link] of this.open) {
      if (this.latecomers.has(peer)) link.forgive();
      if (this.hasFailed(peer, link)) this.suspect(peer);
      else link.onTick();
    }
    // A server that is merely left in silence would accuse this one in turn.
    for (const accused of new Set(membership.accusations.map((each) => each.accused))) {
      if (this.isServer(this.env.self) && accused !== this.env.self && !this.open.has(accused))
        this.transmit(accused, { sequence: 0, sent: 0, received: 0 }, { type: "beat" });
    }
    this.env.after(this.tickMs, () => this.onTick());
  }

  private hasFailed(peer: NodeIndex, link: Link): boolean {
    const { eviction } = this.setup.model;
    if (eviction === "never") return false;
    // A server that omits to send gets no acknowledgements either. Where one word evicts, it must not blame its peers.
    const isBelieved = eviction === "spread" && this.isServer(peer) && this.isServer(this.env.self);
    return link.overdueTicks > this.suspectTicks || (!isBelieved && link.unansweredTicks > this.suspectTicks);
  }

  private noteLosses(): void {
    const remaining = this.takeStock();
    if (remaining === this.remaining) return;
    this.remaining = remaining;
    this.listener.onLoss();
  }

  private takeStock(): number {
    const { membership } = this.setup;
    const { self } = this.env;
    for (const peer of this.open.keys()) {
      if (membership.isEvicted(peer) || membership.isEvicted(self) || membership.accuses(self, peer))
        this.open.delete(peer);
    }
    this.peers = membership.servers.filter((server) => this.open.has(server));
    this.servers = membership.servers.filter((server) => server === self || this.open.has(server));
    return this.open.size + membership.servers.length;
  }
}
