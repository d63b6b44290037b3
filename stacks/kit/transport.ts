import type { ChannelListener } from "./channel/channel.js";
import { ReliableChannel } from "./channel/reliable-channel.js";
import type { Environment } from "./environment.js";
import { HeartbeatDetector } from "./heartbeat-detector.js";
import { positiveParam } from "./params.js";
import type { Codec } from "./wire/codec.js";
import type { Protection } from "./wire/protection.js";

export interface TransportOptions<Message> {
  codec: Codec<Message>;
  protection: Protection;
  /** How many nodes, itself included, a node must hear to be of use. 1 if it can work alone. */
  quorum: number;
}

export interface TransportListener<Message> extends ChannelListener<Message> {
  onSuspicionChange?(): void;
}

/**
 * The usual base of a stack: a reliable channel on the port `peer` and a detector on the port `heartbeat`.
 * Reads the parameters `heartbeatMs`, `suspectMs`, `stallMs` and `retainBytes`.
 */
export class Transport<Message> {
  readonly channel: ReliableChannel<Message>;
  readonly detector: HeartbeatDetector;

  constructor(env: Environment, options: TransportOptions<Message>, listener: TransportListener<Message>) {
    const { codec, protection, quorum } = options;
    this.channel = new ReliableChannel(
      env,
      {
        port: "peer",
        codec,
        protection,
        stallMs: positiveParam(env, "stallMs"),
        retainBytes: positiveParam(env, "retainBytes"),
      },
      {
        onMessage: (from, message) => listener.onMessage(from, message),
        onDrain: () => listener.onDrain(),
        onGaveUp: (peer) => {
          this.detector.writeOff(peer);
          listener.onGaveUp?.(peer);
        },
      },
    );
    this.detector = new HeartbeatDetector(
      env,
      {
        port: "heartbeat",
        protection,
        quorum,
        heartbeatMs: positiveParam(env, "heartbeatMs"),
        suspectMs: positiveParam(env, "suspectMs"),
      },
      {
        onContactChange: (peer, inContact) => this.channel.onContactChange(peer, inContact),
        onSuspicionChange: () => listener.onSuspicionChange?.(),
      },
    );
  }

  start(): void {
    this.channel.start();
    this.detector.start();
  }
}
