import type { Environment, NodeIndex } from "./environment.js";
import { peersOf } from "./group.js";
import { type Codec, codecFor, type MessageOf } from "./wire/codec.js";
import { decodeDatagram, encodeDatagram } from "./wire/datagrams.js";
import { flag, node } from "./wire/fields.js";
import { MalformedInput } from "./wire/malformed-input.js";
import type { Protection } from "./wire/protection.js";
import type { Reaction } from "./wire/reactions.js";

export const heartbeatTable = {
  alive: { code: 250, fields: { from: node, hearsYou: flag, usable: flag } },
  ping: { code: 245, fields: { from: node } },
};
export type Beat = MessageOf<typeof heartbeatTable>;
type Alive = Extract<Beat, { type: "alive" }>;
export const heartbeatCodec: Codec<Beat> = codecFor(heartbeatTable);

export interface FailureDetector {
  suspects(node: NodeIndex): boolean;
}

export interface DetectorSettings {
  port: string;
  codec: Codec<Beat>;
  protection: Protection;
  onMalformed: Reaction;
  /** A node says that it is alive only in answer to a ping, where otherwise it does so unasked. */
  pings: boolean;
  heartbeatMs: number;
  suspectMs: number;
  /** The silence that is allowed to this peer at present, if that is not always `suspectMs`. */
  timeoutMs?(peer: NodeIndex): number;
  /** A node that hears fewer nodes than this, itself included, asks to be suspected. */
  quorum: number;
  /** Beats that fail this test are passed over in silence. */
  heeds?(beat: Beat): boolean;
}

export interface DetectorListener {
  /** Heartbeats began, or ceased, to flow in both directions. */
  onContactChange(peer: NodeIndex, inContact: boolean): void;
  onSuspicionChange?(): void;
  /** Comes before any change that the heartbeat causes. */
  onHeartbeat?(heartbeat: Beat): void;
}

interface Watch {
  peer: NodeIndex;
  /** Counted in this node's own beats, so that a node that was frozen does not wake up suspecting everybody. */
  silentBeats: number;
  lastHeartbeat: Alive | undefined;
  inContact: boolean;
  suspected: boolean;
  writtenOff: boolean;
  /** For how many more beats the peer is suspected whatever it says. */
  distrustedBeats: number;
}

function freshWatch(peer: NodeIndex): Watch {
  return {
    peer,
    silentBeats: 0,
    lastHeartbeat: undefined,
    inContact: false,
    suspected: false,
    writtenOff: false,
    distrustedBeats: 0,
  };
}

/**
 * Suspects a peer that is silent, and also one that is heard but of no use, because it does not hear this node or
 * does not hear a quorum. Otherwise a coordinator behind a one-way cut would be trusted for ever.
 */
export class HeartbeatDetector implements FailureDetector {
  private readonly watches = new Map<NodeIndex, Watch>();

  constructor(
    private readonly env: Environment,
    private readonly settings: DetectorSettings,
    private readonly listener: DetectorListener,
    peers: NodeIndex[] = peersOf(env),
  ) {
    for (const peer of peers) this.watches.set(peer, freshWatch(peer));
    env.bind(settings.port, (bytes) => this.onDatagram(bytes));
  }

  start(): void {
    this.onBeat();
  }

  suspects(node: NodeIndex): boolean {
    return this.watches.get(node)?.suspected ?? false;
  }

  /** Takes on new peers, with nothing held against them. All count towards the quorum before the first is greeted. */
  watch(peers: NodeIndex[]): void {
    for (const peer of peers) this.watches.set(peer, freshWatch(peer));
    for (const peer of peers) this.send(peer, this.aliveFor(peer));
  }

  unwatch(peer: NodeIndex): void {
    this.watches.delete(peer);
  }

  /** Suspects the peer from now on, and asks it to do the same in return. */
  writeOff(peer: NodeIndex): void {
    const watch = this.watches.get(peer)!;
    watch.writtenOff = true;
    this.judge(peer, watch);
  }

  /** Suspects the peer for `suspectMs`, even if its heartbeats go on. */
  distrust(peer: NodeIndex): void {
    const watch = this.watches.get(peer)!;
    watch.distrustedBeats = Math.ceil(this.settings.suspectMs / this.settings.heartbeatMs);
    this.judge(peer, watch);
  }

  private onBeat(): void {
    for (const [peer, watch] of this.watches) {
      watch.silentBeats++;
      if (watch.distrustedBeats > 0) watch.distrustedBeats--;
      this.judge(peer, watch);
    }
    for (const peer of this.watches.keys())
      this.send(peer, this.settings.pings ? { type: "ping", from: this.env.self } : this.aliveFor(peer));
    this.env.after(this.settings.heartbeatMs, () => this.onBeat());
  }

  private onDatagram(bytes: Buffer): void {
    const { codec, protection, onMalformed } = this.settings;
    try {
      const beat = codec.decode(decodeDatagram(protection, bytes), this.env.nodes.length);
      if (this.settings.heeds?.(beat) === false) return;
      if (!this.watches.has(beat.from)) throw new MalformedInput("a heartbeat names its receiver as its sender");
      if (beat.type === "alive") this.onAlive(beat);
      else this.send(beat.from, { ...this.aliveFor(beat.from), hearsYou: true });
    } catch (error) {
      if (!(error instanceof MalformedInput)) throw error;
      this.env.detected(`dropped a datagram: ${error.message}`);
      onMalformed(error);
    }
  }

  private onAlive(heartbeat: Alive): void {
    const watch = this.watches.get(heartbeat.from)!;
    const isNews = !watch.lastHeartbeat || !this.hears(watch);
    watch.silentBeats = 0;
    watch.lastHeartbeat = heartbeat;
    if (this.listener.onHeartbeat) this.env.defer(() => this.listener.onHeartbeat?.(heartbeat));
    this.judge(heartbeat.from, watch);
    // Trust needs both directions, so answering at once saves a period after a start or a heal.
    if (isNews && !this.settings.pings) for (const peer of this.watches.keys()) this.send(peer, this.aliveFor(peer));
  }

  private hears(watch: Watch): boolean {
    const { settings } = this;
    return (watch.silentBeats - 1) * settings.heartbeatMs < (settings.timeoutMs?.(watch.peer) ?? settings.suspectMs);
  }

  private aliveFor(peer: NodeIndex): Alive {
    const watch = this.watches.get(peer)!;
    const heard = 1 + [...this.watches.values()].filter((other) => this.hears(other)).length;
    const usable = heard >= this.settings.quorum && !watch.writtenOff;
    return { type: "alive", from: this.env.self, hearsYou: this.hears(watch), usable };
  }

  private send(peer: NodeIndex, beat: Beat): void {
    const { port, protection, codec } = this.settings;
    this.env.sendDatagram(port, peer, encodeDatagram(protection, codec.encode(beat)));
  }

  private judge(peer: NodeIndex, watch: Watch): void {
    const heard = this.hears(watch);
    const last = watch.lastHeartbeat;
    const inContact = heard && last?.hearsYou === true;
    if (inContact !== watch.inContact) {
      watch.inContact = inContact;
      this.env.defer(() => this.listener.onContactChange(peer, inContact));
    }
    // A peer that has not been heard yet has the benefit of the doubt for one timeout.
    const trusted = last ? inContact && last.usable : heard;
    const suspected = !trusted || watch.writtenOff || watch.distrustedBeats > 0;
    if (suspected !== watch.suspected) {
      watch.suspected = suspected;
      this.env.log(`${suspected ? "suspects" : "trusts"} ${this.env.nodes[peer]}`);
      this.env.defer(() => this.listener.onSuspicionChange?.());
    }
  }
}
