import type { Broadcast } from "../fortika/messages.js";
import type { Channel } from "../kit/channel/channel.js";
import type { Delivery, Environment, NodeIndex } from "../kit/environment.js";
import { sizeOf } from "../kit/footprint.js";
import { majorityOf, reachedBy } from "../kit/group.js";
import { Queue } from "../kit/queue.js";
import { outstanding } from "./merge-unstable.js";
import type { Message, MessageNamed, Unstable } from "./messages.js";
import type { ViewProtocol } from "./synchrony/view-protocol.js";

/** The most senior member. */
const SEQUENCER: NodeIndex = 0;
/** Where no delivery waits for it, `have` is put off for this long. */
const LAZY_MS = 20;

export interface OrderSettings {
  isUniform: boolean;
  windowBytes: number;
}

/** Total order within one view, by a fixed sequencer. It has no fault tolerance: it stalls until the view is flushed. */
export class SequencedBroadcast implements ViewProtocol<Message, Unstable> {
  /** The numbered messages after `stable`. */
  private readonly log = new Queue<Broadcast>();
  /** This node's own messages that have yet to come back with a number. */
  private readonly unnumbered = new Queue<Broadcast>();
  /** For each member, the number up to which it is known to have all messages. */
  private held: number[];
  private stable = 0;
  private delivered = 0;
  private broadcasts = 0;
  private ownUnstableBytes = 0;
  private isHavePlanned = false;

  constructor(
    private readonly env: Environment,
    private readonly channel: Channel<Message>,
    private readonly settings: OrderSettings,
  ) {
    this.held = env.nodes.map(() => 0);
  }

  start(): void {
    this.env.setRole(this.env.self === SEQUENCER ? "sequencer" : null);
  }

  /** The window counts a message until it is stable, so it bounds every member's log. */
  hasRoomFor(message: Delivery): boolean {
    return this.ownUnstableBytes === 0 || this.ownUnstableBytes + sizeOf(message) <= this.settings.windowBytes;
  }

  broadcast({ id, payload }: Delivery): void {
    const message = { origin: this.env.self, sequence: ++this.broadcasts, id, payload };
    this.env.report({ type: "sent", id });
    this.unnumbered.push(message);
    this.ownUnstableBytes += sizeOf(message);
    this.channel.send(SEQUENCER, { type: "abcast", stable: this.stable, ...message });
  }

  onMessage(from: NodeIndex, message: Message): void {
    if (message.type === "abcast") this.onAbcast(message);
    else if (message.type === "order") this.onOrder(message);
    else this.onHave(from, message);
  }

  unstable(): Unstable {
    return { stable: this.stable, numbered: this.log.toArray(), unnumbered: this.unnumbered.toArray() };
  }

  /** Makes the view's last deliveries, as they were decided. */
  finish(merged: Unstable): void {
    this.deliverUpTo(merged.stable);
    for (const { id, payload } of outstanding(merged, this.delivered)) this.env.deliver(id, payload);
  }

  private get received(): number {
    return this.stable + this.log.length;
  }

  /** At the sequencer. It logs the message at once, since the others take `order` as proof that it has it. */
  private onAbcast({ type, stable, ...message }: MessageNamed<"abcast">): void {
    this.append(message, stable);
    this.channel.sendToAll({ type: "order", stable: this.stable, ...message });
  }

  private onOrder({ type, stable, ...message }: MessageNamed<"order">): void {
    if (this.env.self === SEQUENCER) return;
    this.append(message, stable);
    this.planHave();
  }

  private onHave(from: NodeIndex, { number }: MessageNamed<"have">): void {
    this.held[from] = Math.max(this.held[from]!, number);
    this.advance();
  }

  /** A message brings along what its sender knew to be stable, so no log holds more of a sender than its window. */
  private append(message: Broadcast, stable: number): void {
    const { self } = this.env;
    this.log.push(message);
    if (message.origin === self) this.unnumbered.shift();
    this.held = this.held.map((number) => Math.max(number, stable));
    this.held[self] = this.held[SEQUENCER] = this.received;
    this.advance();
  }

  private planHave(): void {
    if (this.isHavePlanned) return;
    this.isHavePlanned = true;
    const send = (): void => {
      this.isHavePlanned = false;
      this.channel.sendToAll({ type: "have", number: this.received });
    };
    if (this.settings.isUniform) this.env.defer(send);
    else this.env.after(LAZY_MS, send);
  }

  /** What a majority holds is in every flush that can end the view. What all hold is needed in none. */
  private advance(): void {
    const quorum = this.settings.isUniform ? majorityOf(this.env) : 1;
    const heldByQuorum = reachedBy(quorum, this.held);
    this.deliverUpTo(Math.min(heldByQuorum, this.received));
    for (const heldByAll = Math.min(...this.held); this.stable < heldByAll; this.stable++) {
      const message = this.log.shift()!;
      if (message.origin === this.env.self) this.ownUnstableBytes -= sizeOf(message);
    }
  }

  private deliverUpTo(number: number): void {
    for (; this.delivered < number; this.delivered++) {
      const { id, payload } = this.log.at(this.delivered - this.stable)!;
      this.env.deliver(id, payload);
    }
  }
}
