import { type Environment, Halt, type NodeIndex, type Stack } from "../kit/environment.js";
import { majorityOf, peersOf, refuseRestart } from "../kit/group.js";
import { positiveParam } from "../kit/params.js";
import { Transport, type TransportListener } from "../kit/transport.js";
import { checksummed } from "../kit/wire/protection.js";
import { AtomicBroadcast } from "./atomic-broadcast.js";
import { ChandraToueg, type RoundMessage } from "./chandra-toueg.js";
import type { Consensus } from "./consensus.js";
import { DecisionLog } from "./decision-log.js";
import { LazyRelay } from "./lazy-relay.js";
import { fortikaCodec, type Message } from "./messages.js";

/** The static crash-stop stack: builds the modules and routes events between them. */
export class Fortika implements Stack, TransportListener<Message> {
  private readonly transport: Transport<Message>;
  private readonly relay: LazyRelay;
  private readonly decisions: DecisionLog;
  private readonly consensus: Consensus<RoundMessage>;
  private readonly broadcast: AtomicBroadcast;

  constructor(private readonly env: Environment) {
    refuseRestart(env);
    this.transport = new Transport(
      env,
      { codec: fortikaCodec, protection: checksummed, quorum: majorityOf(env) },
      this,
    );
    const { channel, detector } = this.transport;
    this.relay = new LazyRelay(env, channel, detector, (peer, origin) => {
      this.decisions.onDemand(peer, origin);
      this.broadcast.onDemand(peer, origin);
    });
    this.decisions = new DecisionLog(env, channel, this.relay, positiveParam(env, "retainBytes"), (instance, value) =>
      this.broadcast.onDecide(instance, value),
    );
    this.consensus = new ChandraToueg(env, channel, detector, {
      proposal: (instance) => this.broadcast.proposal(instance),
      announce: (instance, value) => this.decisions.announce(instance, value),
    });
    this.broadcast = new AtomicBroadcast(
      env,
      { batchBytes: positiveParam(env, "batchBytes"), windowBytes: positiveParam(env, "windowBytes") },
      { channel, relay: this.relay, decisions: this.decisions, consensus: this.consensus },
    );
  }

  start(): void {
    this.transport.start();
    this.broadcast.start();
  }

  onBroadcast(id: string, payload: Buffer): void {
    this.broadcast.onBroadcast(id, payload);
  }

  onMessage(from: NodeIndex, message: Message): void {
    if (message.type === "abcast") this.broadcast.onAbcast(message);
    else if (message.type === "decide") this.decisions.onDecideMessage(message);
    else if (message.type === "progress") this.decisions.onProgress(from, message);
    else if (message.type === "suspects") this.relay.onSuspects(from, message);
    else this.consensus.onMessage(from, message);
  }

  onSuspicionChange(): void {
    this.relay.onSuspicionChange();
    this.consensus.onSuspicionChange();
  }

  onDrain(): void {
    this.broadcast.onDrain();
  }

  onGaveUp(peer: NodeIndex): void {
    this.decisions.onGaveUp(peer);
    const remaining = peersOf(this.env).filter((other) => !this.transport.channel.hasGivenUp(other));
    // Staying would be of no use, and this node's dismissals could end a healthy majority.
    if (remaining.length + 1 < majorityOf(this.env)) {
      throw new Halt("this node has given up on so many peers that it can never again be part of a majority");
    }
  }
}
