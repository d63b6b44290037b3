import type { Channel } from "../kit/channel/channel.js";
import { type Environment, Halt, type NodeIndex } from "../kit/environment.js";
import { SendWindow } from "../kit/send-window.js";
import { decodeValue, encodeValue } from "../kit/wire/fields.js";
import type { Consensus, ConsensusClient } from "./consensus.js";
import { type DecisionLog, FIRST_INSTANCE } from "./decision-log.js";
import type { LazyRelay } from "./lazy-relay.js";
import { batch, type Message, type MessageNamed } from "./messages.js";
import { Undelivered } from "./undelivered.js";

/** The limit on one message and on `batchBytes`. A batch may overshoot by a message, and must still fit in a frame. */
const LARGEST_BYTES = 4 * 1024 * 1024;

export interface BroadcastSettings {
  batchBytes: number;
  windowBytes: number;
}

export interface BroadcastServices {
  channel: Channel<Message>;
  relay: LazyRelay;
  decisions: DecisionLog;
  consensus: Pick<Consensus<never>, "begin" | "onProposalReady">;
}

/** Atomic broadcast by reduction to consensus: instance k decides the k-th batch of whole messages. */
export class AtomicBroadcast implements Pick<ConsensusClient, "proposal"> {
  private broadcasts = 0;
  private offerPending = false;
  private readonly undelivered: Undelivered;
  private readonly window: SendWindow;

  constructor(
    private readonly env: Environment,
    private readonly settings: BroadcastSettings,
    private readonly services: BroadcastServices,
  ) {
    if (settings.batchBytes > LARGEST_BYTES) throw new Halt(`batchBytes must not exceed ${LARGEST_BYTES}`);
    this.undelivered = new Undelivered(env.nodes.length);
    this.window = new SendWindow(env, settings.windowBytes);
  }

  start(): void {
    this.env.defer(() => this.services.consensus.begin(FIRST_INSTANCE));
  }

  onBroadcast(id: string, payload: Buffer): void {
    if (id.length + payload.length > LARGEST_BYTES) {
      throw new Halt(`a message of ${id.length + payload.length} bytes exceeds the limit of ${LARGEST_BYTES}`);
    }
    this.window.onBroadcast(payload);
    const sequence = ++this.broadcasts;
    this.services.channel.sendToAll({ type: "abcast", origin: this.env.self, sequence, id, payload });
  }

  onAbcast(message: MessageNamed<"abcast">): void {
    const held = { message };
    if (!this.undelivered.add(held)) return;
    this.services.relay.offerToAll(held);
    this.offerProposal();
  }

  onDemand(peer: NodeIndex, origin: NodeIndex): void {
    for (const held of this.undelivered.from(origin)) this.services.relay.offer(peer, held);
  }

  onDrain(): void {
    this.offerProposal();
  }

  proposal(instance: number): Buffer | undefined {
    // Waiting for a slow peer is better than outrunning it until it has to be given up on.
    if (this.services.channel.congested || this.services.decisions.isDecided(instance)) return undefined;
    const messages = this.undelivered.nextBatch(this.settings.batchBytes, instance);
    return messages.length > 0 ? encodeValue(batch, messages) : undefined;
  }

  onDecide(instance: number, value: Buffer): void {
    for (const message of decodeValue(batch, value, this.env.nodes.length)) {
      this.undelivered.markDelivered(message);
      this.env.deliver(message.id, message.payload);
      if (message.origin === this.env.self) this.window.onOwnDelivery(message.payload);
    }
    // A node that is catching up skips the instances whose outcome it already holds.
    if (this.services.decisions.isDecided(instance + 1)) return;
    this.env.defer(() => this.services.consensus.begin(instance + 1));
  }

  /** Deferred, so that messages that arrived together are proposed together. */
  private offerProposal(): void {
    if (this.offerPending) return;
    this.offerPending = true;
    this.env.defer(() => {
      this.offerPending = false;
      this.services.consensus.onProposalReady();
    });
  }
}
