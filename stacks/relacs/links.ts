import { StallTimer } from "../kit/channel/stall-timer.js";
import type { Environment, NodeIndex } from "../kit/environment.js";
import { type Beat, HeartbeatDetector } from "../kit/heartbeat-detector.js";
import { MemberChannel } from "../kit/membership/member-channel.js";
import { firstTicket, type Ticket } from "../kit/membership/view.js";
import { choiceParam, positiveParam } from "../kit/params.js";
import { checksummed } from "../kit/wire/protection.js";
import { AdaptiveTimeout } from "./adaptive-timeout.js";
import { type SiteBeat, type SiteMessage, siteBeatCodec, siteCodec } from "./messages.js";

/** A link that carries nothing for this many times `suspectMs` is given up, although heartbeats flow. */
const STUCK_TIMEOUTS = 8;

export interface LinksListener {
  onUp(peer: NodeIndex): void;
  onDown(peer: NodeIndex): void;
  onMessage(from: NodeIndex, message: SiteMessage): void;
}

interface Peer {
  /** The two ends of the link. Whoever closes a link takes a new ticket, so that the other end must close it too. */
  own: Ticket;
  theirs: Ticket;
  /** Of its latest heartbeat. */
  incarnation: number;
  serial: number;
  readonly timeout: AdaptiveTimeout;
  readonly stuck: StallTimer;
  acknowledged: number;
}

/**
 * A FIFO link to each peer that the detector trusts. Between `onUp` and `onDown` it loses nothing but a tail. Nothing
 * is kept for a peer that is out of reach, so a heal starts on a new connection, with no stale bytes to wait behind.
 */
export class Links {
  private readonly channel: MemberChannel<SiteMessage>;
  private readonly detector: HeartbeatDetector;
  private readonly peers: Peer[];
  private readonly suspectMs: number;
  private serial = 0;

  constructor(
    private readonly env: Environment,
    retainBytes: number,
    private readonly listener: LinksListener,
  ) {
    const suspectMs = positiveParam(env, "suspectMs");
    const adapts = choiceParam(env, "detector", { adaptive: true, fixed: false }, "adaptive");
    this.suspectMs = suspectMs;
    this.peers = env.nodes.map(() => ({
      own: firstTicket(env.incarnation),
      theirs: 0,
      incarnation: 0,
      serial: 0,
      timeout: new AdaptiveTimeout(suspectMs),
      stuck: new StallTimer(STUCK_TIMEOUTS * suspectMs),
      acknowledged: 0,
    }));
    const wire = { protection: checksummed, onMalformed: (): void => {} };
    this.channel = new MemberChannel(
      env,
      { ...wire, port: "peer", codec: siteCodec, stallMs: suspectMs, retainBytes, whenDismissed: "reciprocate" },
      {
        onMessage: (from, message) => listener.onMessage(from, message),
        onDrain: () => {},
        onGaveUp: (peer) => this.renew(peer),
      },
    );
    this.detector = new HeartbeatDetector(
      env,
      {
        ...wire,
        port: "heartbeat",
        codec: { ...siteBeatCodec, encode: (beat) => siteBeatCodec.encode(this.stamped(beat)) },
        heeds: (beat) => this.isLatest(beat as SiteBeat),
        pings: false,
        quorum: 1,
        heartbeatMs: positiveParam(env, "heartbeatMs"),
        suspectMs,
        ...(adapts && { timeoutMs: (peer) => this.peers[peer]!.timeout.ms }),
      },
      {
        onHeartbeat: (beat) => this.onHeartbeat(beat as SiteBeat),
        onContactChange: (peer, inContact) => (inContact ? this.open(peer) : this.abandon(peer)),
      },
    );
  }

  start(): void {
    this.channel.start();
    this.detector.start();
    this.onTick();
  }

  get up(): NodeIndex[] {
    return this.channel.peers;
  }

  /** The process at the other end, or nothing if the link is down. */
  incarnationOf(node: NodeIndex): number | undefined {
    if (node === this.env.self) return this.env.incarnation;
    return this.isUp(node) ? this.peers[node]!.incarnation : undefined;
  }

  /** Drops the message if the link is down. */
  send(to: NodeIndex, message: SiteMessage): void {
    if (to === this.env.self || this.isUp(to)) this.channel.send(to, message);
  }

  private isUp(peer: NodeIndex): boolean {
    return this.channel.ticketOf(peer) !== undefined;
  }

  private stamped(beat: Beat): SiteBeat {
    const { incarnation } = this.env;
    return { ...(beat as SiteBeat), incarnation, serial: ++this.serial, tickets: this.peers.map(({ own }) => own) };
  }

  /** A heartbeat that was overtaken would close a link that has just opened, or speak for a process that has died. */
  private isLatest({ from, incarnation, serial }: SiteBeat): boolean {
    const peer = this.peers[from]!;
    return (incarnation - peer.incarnation || serial - peer.serial) > 0;
  }

  private onHeartbeat({ from, hearsYou, incarnation, serial, tickets }: SiteBeat): void {
    const peer = this.peers[from]!;
    const ticket = tickets[this.env.self] ?? 0;
    const isReplaced = this.isUp(from) && ticket !== peer.theirs;
    if (isReplaced) this.close(from);
    Object.assign(peer, { theirs: ticket, incarnation, serial });
    peer.timeout.onHeartbeat(this.env.now());
    if (isReplaced && hearsYou) this.open(from);
  }

  private onTick(): void {
    for (const node of this.up) {
      const peer = this.peers[node]!;
      const { sent, acknowledged } = this.channel.backlog(node);
      if (acknowledged > peer.acknowledged) peer.stuck.onProgress();
      else if (sent > acknowledged && peer.stuck.expiresAfter(this.suspectMs)) this.channel.giveUp(node, "is stuck");
      peer.acknowledged = acknowledged;
    }
    this.env.after(this.suspectMs, () => this.onTick());
  }

  private open(node: NodeIndex): void {
    const peer = this.peers[node]!;
    peer.acknowledged = 0;
    peer.stuck.onDial();
    this.channel.open(node, { own: peer.own, peer: peer.theirs }, true);
    this.listener.onUp(node);
  }

  private close(node: NodeIndex): void {
    this.channel.close(node);
    this.listener.onDown(node);
  }

  private abandon(node: NodeIndex): void {
    if (!this.isUp(node)) return;
    this.peers[node]!.own++;
    this.close(node);
  }

  private renew(node: NodeIndex): void {
    if (!this.isUp(node)) return;
    this.abandon(node);
    this.open(node);
  }
}
