import { CausalQueue } from "../../../kit/ordering/causal-queue.js";
import type { Vector } from "../messages.js";

/** One user's state of one thread. Only the entries of the present view's users hold a line back. */
export class Thread<Line> {
  /** How many lines of each user have been output or passed over, as of the last view that had the user. */
  private readonly counts = new Map<string, number>();
  private users: readonly string[] = [];
  private pending = new CausalQueue<Line>(0, 0);
  private sent = 0;

  constructor(
    private readonly self: string,
    users: readonly string[],
  ) {
    this.onView(users);
  }

  get vector(): Vector {
    return this.users.map((user, rank) => ({ user, count: this.pending.time[rank]! }));
  }

  /** For this user's next line. Its own earlier lines may not have come back yet, so they are counted apart. */
  stamp(): Vector {
    this.sent++;
    return this.vector.map((entry) => (entry.user === this.self ? { user: this.self, count: this.sent } : entry));
  }

  /** Lines that still wait are dropped: what they wait for went to another partition. */
  onView(users: readonly string[]): void {
    for (const { user, count } of this.vector) this.counts.set(user, count);
    this.users = users;
    this.pending = new CausalQueue(users.length, users.indexOf(this.self));
    for (const [rank, user] of users.entries()) this.pending.skipTo(rank, this.counts.get(user) ?? 0);
  }

  /** Returns the lines that can now be output, in order. */
  onLine(author: string, stamp: Vector, line: Line): Line[] {
    this.pending.add(this.users.indexOf(author), this.byRank(stamp), line);
    return this.release();
  }

  /** Passes over what was said in another partition. Returns the lines that waited for that. */
  onVector(vector: Vector): Line[] {
    for (const [rank, count] of this.byRank(vector).entries()) {
      if (this.users[rank] !== this.self) this.pending.skipTo(rank, count);
    }
    return this.release();
  }

  private release(): Line[] {
    return Array.from(this.pending.release(), ({ item }) => item);
  }

  /** A line that waited for a view change was stamped among other users. */
  private byRank(vector: Vector): number[] {
    return this.users.map((user) => vector.find((entry) => entry.user === user)?.count ?? 0);
  }
}
