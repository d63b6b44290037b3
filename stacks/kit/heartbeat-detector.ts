import type { Environment, NodeIndex } from "./environment.js";
import { peersOf } from "./group.js";
import { type Codec, codecFor, type MessageOf } from "./wire/codec.js";
import { decodeDatagram, encodeDatagram } from "./wire/datagrams.js";
import { flag, node } from "./wire/fields.js";
import { MalformedInput } from "./wire/malformed-input.js";
import type { Protection } from "./wire/protection.js";
import type { Reaction } from "./wire/reactions.js";

export const heartbeatTable = { alive: { code: 250, fields: { from: node, hearsYou: flag, usable: flag } } };
export type Alive = MessageOf<typeof heartbeatTable>;
export const heartbeatCodec: Codec<Alive> = codecFor(heartbeatTable);

export interface FailureDetector {
  suspects(node: NodeIndex): boolean;
}

export interface DetectorSettings {
  port: string;
  codec: Codec<Alive>;
  protection: Protection;
  onMalformed: Reaction;
  heartbeatMs: number;
  suspectMs: number;
  /** A node that hears fewer nodes than this, itself included, asks to be suspected. */
  quorum: number;
}

export interface DetectorListener {
  /** Heartbeats began, or ceased, to flow in both directions. */
  onContactChange(peer: NodeIndex, inContact: boolean): void;
  onSuspicionChange?(): void;
}

interface Watch {
  /** Counted in this node's own beats, so that a node that was frozen does not wake up suspecting everybody. */
  silentBeats: number;
  lastHeartbeat: Alive | undefined;
  inContact: boolean;
  suspected: boolean;
  writtenOff: boolean;
  /** For how many more beats the peer is suspected whatever it says. */
  distrustedBeats: number;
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
  ) {
    for (const peer of peersOf(env)) {
      this.watches.set(peer, {
        silentBeats: 0,
        lastHeartbeat: undefined,
        inContact: false,
        suspected: false,
        writtenOff: false,
        distrustedBeats: 0,
      });
    }
    env.bind(settings.port, (bytes) => this.onDatagram(bytes));
  }

  start(): void {
    this.onBeat();
  }

  suspects(node: NodeIndex): boolean {
    return this.watches.get(node)?.suspected ?? false;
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
    this.sendHeartbeats();
    this.env.after(this.settings.heartbeatMs, () => this.onBeat());
  }

  private onDatagram(bytes: Buffer): void {
    const { codec, protection, onMalformed } = this.settings;
    try {
      this.onAlive(codec.decode(decodeDatagram(protection, bytes), this.env.nodes.length));
    } catch (error) {
      if (!(error instanceof MalformedInput)) throw error;
      this.env.detected(`dropped a datagram: ${error.message}`);
      onMalformed(error);
    }
  }

  private onAlive(heartbeat: Alive): void {
    const watch = this.watches.get(heartbeat.from);
    if (!watch) throw new MalformedInput("a heartbeat names its receiver as its sender");
    const isNews = !watch.lastHeartbeat || !this.hears(watch);
    watch.silentBeats = 0;
    watch.lastHeartbeat = heartbeat;
    this.judge(heartbeat.from, watch);
    // Trust needs both directions, so answering at once saves a period after a start or a heal.
    if (isNews) this.sendHeartbeats();
  }

  private hears(watch: Watch): boolean {
    return (watch.silentBeats - 1) * this.settings.heartbeatMs < this.settings.suspectMs;
  }

  private sendHeartbeats(): void {
    let heard = 1;
    for (const watch of this.watches.values()) if (this.hears(watch)) heard++;
    for (const [peer, watch] of this.watches) {
      const packet = this.settings.codec.encode({
        type: "alive",
        from: this.env.self,
        hearsYou: this.hears(watch),
        usable: heard >= this.settings.quorum && !watch.writtenOff,
      });
      this.env.sendDatagram(this.settings.port, peer, encodeDatagram(this.settings.protection, packet));
    }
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
