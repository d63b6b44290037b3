interface Appointment {
  time: number;
  /** Breaks ties in the order of scheduling. */
  serial: number;
  action: () => void;
}

function precedes(one: Appointment, other: Appointment): boolean {
  return one.time < other.time || (one.time === other.time && one.serial < other.serial);
}

/** Time that jumps from one scheduled action to the next. */
export class VirtualClock {
  private time = 0;
  private serial = 0;
  private readonly heap: Appointment[] = [];

  get now(): number {
    return this.time;
  }

  at(time: number, action: () => void): void {
    const { heap } = this;
    const added = { time: Math.max(time, this.time), serial: this.serial++, action };
    let index = heap.length;
    for (; index > 0 && precedes(added, heap[(index - 1) >> 1]!); index = (index - 1) >> 1) {
      heap[index] = heap[(index - 1) >> 1]!;
    }
    heap[index] = added;
  }

  after(delayMs: number, action: () => void): void {
    this.at(this.time + delayMs, action);
  }

  runUntil(time: number): void {
    while (this.heap.length > 0 && this.heap[0]!.time <= time) {
      const next = this.takeFirst();
      this.time = next.time;
      next.action();
    }
    this.time = Math.max(this.time, time);
  }

  private takeFirst(): Appointment {
    const { heap } = this;
    const first = heap[0]!;
    const last = heap.pop()!;
    if (heap.length === 0) return first;
    let index = 0;
    for (let child = 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1]!, heap[child]!)) child++;
      if (!precedes(heap[child]!, last)) break;
      heap[index] = heap[child]!;
      index = child;
    }
    heap[index] = last;
    return first;
  }
}
