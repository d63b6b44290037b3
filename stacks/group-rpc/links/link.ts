import { SeenNumbers } from "../../kit/ordering/seen-numbers.js";
import { Queue } from "../../kit/queue.js";
import type { Message } from "../messages.js";
import type { Envelope } from "./envelope.js";

/** The most unacknowledged messages in flight. A few peers' worth fit in a socket's buffer. */
const WINDOW = 64;
/** An acknowledgement may wait for the peer's next tick. */
const RESEND_TICKS = 3;
const BEAT: Message = { type: "beat" };

export type Numbers = Pick<Envelope["header"], "sequence" | "sent" | "received">;

/**
 * Both directions of a link to one peer: a sliding window that hands each message up once, in any order. Time is counted
 * in ticks, so that a node that was frozen does not wake up suspecting everybody.
 */
export class Link {
  /** Ticks for which nothing has come, or a message that the peer has sent has stayed missing. */
  overdueTicks = 0;
  /** Ticks for which the peer has acknowledged nothing, though it should have. */
  unansweredTicks = 0;

  private readonly backlog = new Queue<Message>();
  private readonly inFlight = new Queue<{ message: Message; ticks: number }>();
  private acknowledged = 0;
  private readonly arrived = new SeenNumbers();
  private announced = 0;
  private toldReceived = 0;

  constructor(private readonly transmit: (numbers: Numbers, message: Message) => void) {}

  private get sent(): number {
    return this.acknowledged + this.inFlight.length;
  }

  private get received(): number {
    return this.arrived.unbroken;
  }

  send(message: Message): void {
    this.backlog.push(message);
    this.fillWindow();
  }

  /** Returns whether the datagram has a message that is new. */
  onDatagram({ sequence, sent, received }: Numbers): boolean {
    const before = this.received;
    const isNew = sequence <= before + WINDOW && this.arrived.add(sequence);
    if (this.received > before || this.received >= this.announced) this.overdueTicks = 0;
    this.announced = Math.max(this.announced, sent);

    for (; this.acknowledged < received && this.inFlight.shift(); this.acknowledged++) this.unansweredTicks = 0;
    this.fillWindow();
    if (this.received - this.toldReceived >= WINDOW / 4) this.put(0, BEAT);
    return isNew;
  }

  onTick(): void {
    this.overdueTicks++;
    if (this.inFlight.length > 0) this.unansweredTicks++;
    for (const [at, entry] of this.inFlight.toArray().entries()) {
      const waits = ++entry.ticks / RESEND_TICKS;
      // All but the oldest back off, or a peer that is slow to verify would be buried in copies.
      const isDue = at === 0 ? waits >= 1 : Number.isInteger(Math.log2(waits));
      if (isDue) this.put(this.acknowledged + at + 1, entry.message);
    }
    this.put(0, BEAT);
  }

  forgive(): void {
    this.overdueTicks = 0;
    this.unansweredTicks = 0;
  }

  private fillWindow(): void {
    while (this.backlog.length > 0 && this.inFlight.length < WINDOW) {
      const message = this.backlog.shift()!;
      this.inFlight.push({ message, ticks: 0 });
      this.put(this.sent, message);
    }
  }

  private put(sequence: number, message: Message): void {
    this.toldReceived = this.received;
    this.transmit({ sequence, sent: this.sent, received: this.received }, message);
  }
}
