import { type Environment, Halt, type NodeIndex, type Stack } from "../kit/environment.js";
import { refuseRestart } from "../kit/group.js";
import { positiveParam } from "../kit/params.js";
import { Queue } from "../kit/queue.js";
import { SendWindow } from "../kit/send-window.js";
import { Transport, type TransportListener } from "../kit/transport.js";
import { unprotected } from "../kit/wire/protection.js";
import { type Message, type Order, sequencerCodec } from "./messages.js";

const SEQUENCER: NodeIndex = 0;

/** Total order by a fixed sequencer. Heartbeats only help the channel to reconnect: nobody ever takes over. */
export class FixedSequencer implements Stack, TransportListener<Message> {
  private readonly transport: Transport<Message>;
  private readonly window: SendWindow;
  /** At the sequencer: messages that wait while a peer is behind. The senders' windows bound it. */
  private readonly unnumbered = new Queue<Pick<Order, "origin" | "id" | "payload">>();
  private numbered = 0;
  private delivered = 0;

  constructor(private readonly env: Environment) {
    refuseRestart(env);
    this.transport = new Transport(env, { codec: sequencerCodec, protection: unprotected, quorum: 1 }, this);
    this.window = new SendWindow(env, positiveParam(env, "windowBytes"));
  }

  start(): void {
    this.transport.start();
    if (this.env.self === SEQUENCER) this.env.setRole("sequencer");
  }

  onBroadcast(id: string, payload: Buffer): void {
    this.window.onBroadcast(payload);
    this.transport.channel.send(SEQUENCER, { type: "abcast", id, payload });
  }

  onMessage(from: NodeIndex, message: Message): void {
    if (message.type === "order") this.onOrder(message);
    else this.onAbcast(from, message.id, message.payload);
  }

  onDrain(): void {
    this.assignNumbers();
  }

  private onAbcast(origin: NodeIndex, id: string, payload: Buffer): void {
    this.unnumbered.push({ origin, id, payload });
    this.assignNumbers();
  }

  private assignNumbers(): void {
    const { channel } = this.transport;
    while (this.unnumbered.length > 0 && !channel.congested) {
      channel.sendToAll({ type: "order", number: ++this.numbered, ...this.unnumbered.shift()! });
    }
  }

  private onOrder({ number, origin, id, payload }: Order): void {
    // The channel is FIFO, so numbers arrive in order and need no buffer.
    if (number !== this.delivered + 1) throw new Halt(`number ${number} came after number ${this.delivered}`);
    this.delivered = number;
    this.env.deliver(id, payload);
    if (origin === this.env.self) this.window.onOwnDelivery(payload);
  }
}
