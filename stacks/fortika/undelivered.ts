import type { NodeIndex } from "../kit/environment.js";
import { footprint } from "../kit/footprint.js";
import type { Held } from "./lazy-relay.js";
import type { Broadcast, MessageNamed } from "./messages.js";

type Entry = Held<MessageNamed<"abcast">>;

interface Sender {
  /** A sender's messages are delivered in sequence, so this one number stands for the set of those delivered. */
  delivered: number;
  waiting: Map<number, Entry>;
}

/** The messages received and not yet delivered. */
export class Undelivered {
  private readonly senders: Sender[];

  constructor(groupSize: number) {
    this.senders = Array.from({ length: groupSize }, () => ({ delivered: 0, waiting: new Map() }));
  }

  /** Returns false for a message that is already here or delivered. */
  add(entry: Entry): boolean {
    const { origin, sequence } = entry.message;
    const sender = this.senders[origin]!;
    if (sequence <= sender.delivered || sender.waiting.has(sequence)) return false;
    sender.waiting.set(sequence, entry);
    return true;
  }

  from(origin: NodeIndex): Iterable<Entry> {
    return this.senders[origin]!.waiting.values();
  }

  /**
   * The next messages of each sender, without gaps, up to about `limitBytes`. Senders take turns, starting from
   * `firstTurn`, so that a busy one cannot crowd out the others.
   */
  nextBatch(limitBytes: number, firstTurn: number): Broadcast[] {
    const batch: Broadcast[] = [];
    let size = 0;
    let turns = this.senders.map((_, turn) => this.senders[(firstTurn + turn) % this.senders.length]!);
    for (let depth = 1; turns.length > 0; depth++) {
      turns = turns.filter((sender) => sender.waiting.has(sender.delivered + depth));
      for (const sender of turns) {
        const { message } = sender.waiting.get(sender.delivered + depth)!;
        batch.push(message);
        size += footprint(message.payload) + message.id.length;
        if (size >= limitBytes) return batch;
      }
    }
    return batch;
  }

  /** Each sender's next message, if it is here. */
  heads(): Broadcast[] {
    return this.senders.flatMap(({ delivered, waiting }) => waiting.get(delivered + 1)?.message ?? []);
  }

  /** Whether the batch takes up each sender's messages where the delivered ones end, without gaps. */
  isContinuedBy(batch: Broadcast[]): boolean {
    const last = this.senders.map(({ delivered }) => delivered);
    return batch.every(({ origin, sequence }) => sequence === ++last[origin]!);
  }

  markDelivered({ origin, sequence }: Broadcast): void {
    const sender = this.senders[origin]!;
    // A batch is built after all earlier ones are delivered, so anything else means that this node's state is wrong.
    if (sequence !== sender.delivered + 1) {
      throw new Error(`message ${sequence} of node index ${origin} was decided after message ${sender.delivered}`);
    }
    sender.delivered = sequence;
    sender.waiting.delete(sequence);
  }
}
