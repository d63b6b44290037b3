import type { Environment, NodeIndex } from "../../kit/environment.js";
import { peersOf } from "../../kit/group.js";
import { HeartbeatDetector, heartbeatCodec } from "../../kit/heartbeat-detector.js";
import { Latecomers } from "../../kit/latecomers.js";
import { positiveParam } from "../../kit/params.js";
import { checksummed } from "../../kit/wire/protection.js";
import { carryOn } from "../../kit/wire/reactions.js";

/** How much later than this process another may start without being taken for dead. */
const START_SPREAD_MS = 1500;

/** The list of live peers, kept by heartbeats. */
export class LivePeers {
  private readonly detector: HeartbeatDetector;
  /** Peers that have not yet been both in contact and trusted. */
  private readonly starting: Latecomers;
  private readonly inContact = new Set<NodeIndex>();

  constructor(
    private readonly env: Environment,
    quorum: number,
  ) {
    this.starting = new Latecomers(peersOf(env));
    const heartbeatMs = positiveParam(env, "heartbeatMs");
    const suspectMs = positiveParam(env, "suspectMs");
    const wire = { port: "heartbeat", codec: heartbeatCodec, protection: checksummed, onMalformed: carryOn };
    this.detector = new HeartbeatDetector(
      env,
      { ...wire, pings: false, heartbeatMs, suspectMs, quorum },
      {
        onContactChange: (peer, inContact) => this.onContactChange(peer, inContact),
        onSuspicionChange: () => this.noteStarted(),
      },
    );
  }

  start(): void {
    this.detector.start();
    this.starting.waitFor(START_SPREAD_MS, this.env);
  }

  /** True of this node itself. */
  has(node: NodeIndex): boolean {
    return this.starting.has(node) || !this.detector.suspects(node);
  }

  list(): NodeIndex[] {
    return peersOf(this.env).filter((peer) => this.has(peer));
  }

  private onContactChange(peer: NodeIndex, inContact: boolean): void {
    if (inContact) this.inContact.add(peer);
    this.noteStarted();
  }

  private noteStarted(): void {
    for (const peer of this.inContact) if (!this.detector.suspects(peer)) this.starting.onArrival(peer);
  }
}
