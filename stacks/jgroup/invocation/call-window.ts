import { Queue } from "../../kit/queue.js";
import { firstNumberOf } from "../numbering.js";

/** Numbers a caller's calls, and keeps those under way within `size` of the oldest. That bounds what servers remember. */
export class CallWindow<Call> {
  private readonly open = new Map<number, Call>();
  private readonly waiting = new Queue<Call>();
  private next: number;

  constructor(
    incarnation: number,
    private readonly size: number,
    private readonly onAdmit: (number: number, call: Call) => void,
  ) {
    this.next = firstNumberOf(incarnation);
  }

  get floor(): number {
    return this.open.keys().next().value ?? this.next;
  }

  get underWay(): [number, Call][] {
    return [...this.open];
  }

  get(number: number): Call | undefined {
    return this.open.get(number);
  }

  add(call: Call): void {
    this.waiting.push(call);
    this.admit();
  }

  end(number: number): void {
    this.open.delete(number);
    this.admit();
  }

  /** Ends every call, and returns them. */
  clear(): Call[] {
    const calls = [...this.open.values()];
    this.open.clear();
    while (this.waiting.length > 0) calls.push(this.waiting.shift()!);
    return calls;
  }

  private admit(): void {
    while (this.waiting.length > 0 && this.next < this.floor + this.size) {
      const call = this.waiting.shift()!;
      const number = this.next++;
      this.open.set(number, call);
      this.onAdmit(number, call);
    }
  }
}
