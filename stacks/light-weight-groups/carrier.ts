import type { NodeIndex } from "../kit/environment.js";
import { encodeValue } from "../kit/wire/fields.js";
import type { GroupListener, View } from "../relacs/group-service.js";
import { Seat } from "../relacs/seat.js";
import type { Context } from "./context.js";
import { Flush } from "./flush.js";
import {
  type CarrierId,
  type Data,
  decode,
  EVERY_GROUP,
  type GroupIndex,
  type Marker,
  type Multicast,
  multicast,
  type Standing,
} from "./messages.js";
import { type Verdict, verdictFor } from "./verdict.js";

/** A light-weight group, as its carrier sees it. */
export interface Passenger {
  /** False if the message is not for this node's view. */
  onData(from: NodeIndex, data: Data): boolean;
  /** It sends nothing from here until `onFlushed` or `onHeavyView`. */
  stop(): Standing;
  onFlushed(verdict: Verdict, viewId: string, heavy: View): void;
  /** Ends any flush under way, with no verdict. */
  onHeavyView(heavy: View): void;
}

/** This node's membership of one heavy-weight group, and the flushes of the light-weight groups on it. */
export class Carrier implements GroupListener {
  /** None before the first, and from the moment that the node begins to leave. */
  view: View | undefined;
  readonly passengers = new Map<GroupIndex, Passenger>();
  private readonly seat: Seat;
  private neededAt = 0;
  private round = 0;
  /** By round. A quicker member may be one ahead. */
  private readonly flushes = new Map<number, Flush>();
  private ownMarker: Marker | undefined;
  private readonly unflushed = new Set<GroupIndex>();

  constructor(
    private readonly context: Context,
    readonly id: CarrierId,
    private readonly onGone: () => void,
  ) {
    this.seat = new Seat(context.site, `h${id}`, this);
  }

  /** Joins the heavy-weight group, or puts off leaving it. */
  keep(): void {
    this.neededAt = this.context.env.now();
    this.seat.join();
  }

  /** The shrink rule. */
  leaveIfIdleFor(idleMs: number): void {
    if (this.passengers.size > 0) this.keep();
    else if (this.view && this.context.env.now() - this.neededAt >= idleMs) {
      this.view = undefined;
      this.seat.leave();
    }
  }

  send(message: Multicast): void {
    this.seat.multicast(encodeValue(multicast, message));
  }

  /** Requests that are made in one handler, or during a flush, share a flush. */
  requestFlush(group: GroupIndex): void {
    if (this.unflushed.size === 0) this.context.env.defer(() => this.sendMarkerIfDue());
    this.unflushed.add(group);
  }

  onView(view: View): void {
    if (this.seat.isLeaving) return;
    const { env, counters } = this.context;
    if (view.members[0] === env.self) counters.add("heavy_views");
    for (const group of this.ownMarker?.stopped ?? []) this.unflushed.add(group);
    // Local discovery: newcomers may bring a view of any group.
    if (view.members.length > view.survivors.length) this.unflushed.add(EVERY_GROUP);
    this.view = view;
    this.round = 0;
    this.flushes.clear();
    this.ownMarker = undefined;
    for (const passenger of this.passengers.values()) passenger.onHeavyView(view);
    this.sendMarkerIfDue();
    this.context.onChange();
  }

  onMessage(from: NodeIndex, payload: Buffer): void {
    if (!this.view) return;
    const message = decode(this.context.env, multicast, payload);
    if (message.type === "data") this.onData(from, message);
    // A marker that had to wait for the next heavy view belongs to a flush that is over.
    else if (message.heavyView === this.view.id) this.onMarker(from, message, this.view);
  }

  onLeft(): void {
    if (this.seat.isWanted) this.keep();
    else this.onGone();
  }

  private onData(from: NodeIndex, data: Data): void {
    const flush = this.flushes.get(this.round);
    if (flush?.hasStopped(from, data.group)) flush.early.push({ from, data });
    else this.pass(from, data);
  }

  private pass(from: NodeIndex, data: Data): void {
    if (!this.passengers.get(data.group)?.onData(from, data)) this.context.counters.add("filtered");
  }

  private onMarker(from: NodeIndex, marker: Marker, view: View): void {
    const flush = this.flushes.get(marker.round) ?? new Flush();
    this.flushes.set(marker.round, flush);
    flush.onMarker(from, marker);
    if (flush.markerCount === view.members.length) this.finish(flush, view);
    this.sendMarkerIfDue();
  }

  private sendMarkerIfDue(): void {
    if (!this.view || this.ownMarker) return;
    const stopped = [...new Set([...this.unflushed, ...(this.flushes.get(this.round)?.named ?? [])])];
    if (stopped.length === 0) return;
    this.unflushed.clear();
    const groups = stopped.includes(EVERY_GROUP) ? [...this.passengers.keys()] : stopped;
    const standings = groups.flatMap((group) => this.passengers.get(group)?.stop() ?? []);
    this.ownMarker = { type: "marker", heavyView: this.view.id, round: this.round, stopped, standings };
    this.send(this.ownMarker);
  }

  private finish(flush: Flush, view: View): void {
    const { env, counters } = this.context;
    const viewId = `${view.id}/${this.round}`;
    const { standings } = this.ownMarker!;
    this.flushes.delete(this.round++);
    this.ownMarker = undefined;
    if (view.members[0] === env.self) counters.add("flushes");

    for (const group of flush.named) if (!flush.covers(group)) this.unflushed.add(group);
    const byGroup = flush.standingsByGroup();
    for (const { group } of standings) {
      const verdict: Verdict = flush.covers(group) ? verdictFor(env.self, byGroup.get(group)!) : { type: "unchanged" };
      this.passengers.get(group)!.onFlushed(verdict, viewId, view);
    }
    for (const { from, data } of flush.early) this.pass(from, data);
  }
}
