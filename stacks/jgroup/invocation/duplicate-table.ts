import type { NodeIndex } from "../../kit/environment.js";
import type { Floors, Handover, Outcome } from "./messages.js";
import { ReplyCache } from "./reply-cache.js";

type Table = Pick<Handover, "floors" | "replies">;

/**
 * The external calls that have run, with their replies. All members of a view must agree on what is a duplicate, though
 * they deliver in different orders. So they start the view with one table, and forget a call only when each has
 * promised not to forward it any more.
 */
export class DuplicateTable {
  readonly replies = new ReplyCache();
  /** By client, the highest floor that was heard of. */
  private readonly heard: number[];
  /** By client, the floor below which the replies are gone. */
  private readonly forgotten: number[];
  private readonly promises = new Map<NodeIndex, Floors>();

  constructor(nodes: number) {
    this.heard = Array(nodes).fill(0);
    this.forgotten = Array(nodes).fill(0);
  }

  get floors(): Floors {
    return this.heard.map((floor, caller) => ({ caller, floor }));
  }

  /** At most a window of calls for each client. */
  get handover(): Table {
    const replies = this.replies.outcomes.filter(({ caller, number }) => !this.hasEnded(caller, number));
    return { floors: this.floors, replies };
  }

  /** Whether the client is known to wait for the call no longer. */
  hasEnded(caller: NodeIndex, number: number): boolean {
    return number < this.heard[caller]!;
  }

  isNew(caller: NodeIndex, number: number): boolean {
    return number >= this.forgotten[caller]! && this.replies.get(caller, number) === undefined;
  }

  /** Returns whether that is news. */
  onFloor(caller: NodeIndex, floor: number): boolean {
    if (floor <= this.heard[caller]!) return false;
    this.heard[caller] = floor;
    return true;
  }

  onPromise(from: NodeIndex, floors: Floors, members: readonly NodeIndex[]): void {
    this.promises.set(from, floors);
    for (const { caller } of floors) {
      const promised = members.map((member) => this.promises.get(member)?.[caller]?.floor ?? 0);
      this.forget(caller, Math.min(...promised));
    }
  }

  /** Takes the tables of all members of a new view. Where this server has no reply, it adopts the commonest. */
  merge(tables: Table[]): void {
    this.promises.clear();
    const replies = tables.flatMap((table) => table.replies);
    for (const { caller, number } of replies) {
      if (this.isNew(caller, number))
        this.replies.add(commonest(replies.filter((reply) => reply.caller === caller && reply.number === number)));
    }
    for (const { caller, floor } of tables.flatMap((table) => table.floors)) {
      this.onFloor(caller, floor);
      this.forget(caller, floor);
    }
  }

  private forget(caller: NodeIndex, floor: number): void {
    if (floor <= this.forgotten[caller]!) return;
    this.forgotten[caller] = floor;
    this.replies.forgetBelow(caller, floor);
  }
}

function commonest(replies: Outcome[]): Outcome {
  const support = ({ result }: Outcome): number => replies.filter((reply) => reply.result === result).length;
  return replies.reduce((best, reply) => (support(reply) > support(best) ? reply : best));
}
