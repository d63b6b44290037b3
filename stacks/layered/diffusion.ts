import type { Environment, NodeIndex } from "../kit/environment.js";
import { SeenNumbers } from "../kit/ordering/seen-numbers.js";
import { Transport, type TransportListener } from "../kit/transport.js";
import { checksummed } from "../kit/wire/protection.js";
import { EchoWindow } from "./echo-window.js";
import type { Broadcaster, Deliver } from "./layer.js";
import { layeredCodec, type Message } from "./messages.js";

/** Reliable broadcast: a node passes each new message on to all before it delivers it. */
export class Diffusion implements Broadcaster, TransportListener<Message> {
  private readonly transport: Transport<Message>;
  private readonly window: EchoWindow;
  /** For each sender. */
  private readonly seen: SeenNumbers[];
  private sent = 0;

  constructor(
    private readonly env: Environment,
    private readonly deliver: Deliver,
  ) {
    this.transport = new Transport(env, { codec: layeredCodec, protection: checksummed, quorum: 1 }, this);
    this.window = new EchoWindow(env, this.transport.detector);
    this.seen = env.nodes.map(() => new SeenNumbers());
  }

  start(): void {
    this.transport.start();
  }

  broadcast(body: Buffer): void {
    this.window.onBroadcast(body);
    this.transport.channel.sendToAll({ type: "data", sender: this.env.self, number: ++this.sent, body });
  }

  onMessage(from: NodeIndex, { sender, number, body }: Message): void {
    const isOwn = sender === this.env.self;
    if (isOwn) this.window.onEcho(from, number);
    if (!this.seen[sender]!.add(number)) return;
    if (!isOwn) this.transport.channel.sendToAll({ type: "relay", sender, number, body });
    this.deliver({ sender, number, body });
  }

  onSuspicionChange(): void {
    this.window.advance();
  }

  onDrain(): void {}
}
