import type { Group, GroupListener, GroupService } from "./group-service.js";

/** This node's place in one group, to take and give up at will. A leave takes a while, and a join that overtakes it waits. */
export class Seat {
  private group: Group | undefined;
  private leaving = false;
  private wanted = false;

  constructor(
    private readonly site: GroupService,
    private readonly name: string,
    private readonly listener: GroupListener,
  ) {}

  /** From a join until `onLeft`. */
  get isTaken(): boolean {
    return this.group !== undefined;
  }

  /** From a leave until `onLeft`. */
  get isLeaving(): boolean {
    return this.leaving;
  }

  /** The latest order was to join. */
  get isWanted(): boolean {
    return this.wanted;
  }

  join(): void {
    const { listener } = this;
    this.wanted = true;
    this.group ??= this.site.join(this.name, {
      onView: (view) => listener.onView(view),
      onMessage: (from, payload) => listener.onMessage(from, payload),
      onStop: () => listener.onStop?.(),
      onFlush: listener.onFlush?.bind(listener),
      onLeft: (viewId) => this.onLeft(viewId),
    });
  }

  leave(): void {
    this.wanted = false;
    if (!this.group || this.leaving) return;
    this.leaving = true;
    this.group.leave();
  }

  /** Dropped while the node is outside the group, or leaving it. */
  multicast(payload: Buffer): void {
    this.group?.multicast(payload);
  }

  private onLeft(viewId: string): void {
    this.group = undefined;
    this.leaving = false;
    this.listener.onLeft?.(viewId);
    if (this.wanted) this.join();
  }
}
