// What the layers above see of RELACS. No call here leads to an upcall before it has returned.

import type { NodeIndex } from "../kit/environment.js";

/** An earlier view, and those who came straight from it into the present one. */
export interface Predecessor {
  readonly id: string;
  readonly members: readonly NodeIndex[];
}

export interface View {
  /** Unique among all views of all groups, such as `n1.1.4`. */
  readonly id: string;
  /** Above the number of every view that leads to this one. Concurrent views may share it. */
  readonly number: number;
  /** Ascending. A member may never install the view; the next view then leaves it out. */
  readonly members: readonly NodeIndex[];
  /** Parallel to `members`. */
  readonly incarnations: readonly number[];
  /** The members that came from this node's previous view, itself included. In its first view, itself alone. */
  readonly survivors: readonly NodeIndex[];
  /** They divide the members among them. A merge has several, and a joiner's first view has none. */
  readonly predecessors: readonly Predecessor[];
  /** What each member answered to `onFlush`, the same at all who install the view. Empty answers are left out. */
  readonly contributions: ReadonlyMap<NodeIndex, Buffer>;
}

/** For each view the upcalls are `onView`, messages, `onStop`, more messages, and `onFlush`. */
export interface GroupListener {
  /**
   * The first view holds this node alone. Later ones either merge whole views or have only survivors, never both.
   * What is multicast from here is delivered here in this view, after anything that was waiting for the view.
   */
  onView(view: View): void;
  /** In the order of each sender, this node included, and in the view in which the message went out. */
  onMessage(from: NodeIndex, payload: Buffer): void;
  /** The view is about to end. What is multicast from here still goes out in it; anything later waits for the next. */
  onStop?(): void;
  /**
   * Asks, once in a view, for bytes that all who install the next view will get. The change waits for the answer, which
   * may come later. Under strong agreement the view's last message has been delivered; under weak, more may follow.
   */
  onFlush?(answer: (contribution: Buffer) => void): void;
  /** The last upcall, after `leave`. `viewId` is a fresh id for a report of the departure. */
  onLeft?(viewId: string): void;
}

/** This node's membership of one group. */
export interface Group {
  /** The payload must not change afterwards. During a view change it waits for the next view. */
  multicast(payload: Buffer): void;
  /** Ends the present view, unless it is ending already, even if the next has the same members. */
  changeView(): void;
  /** Leaves once all earlier multicasts have gone out. Upcalls go on until `onLeft`, and later multicasts are dropped. */
  leave(): void;
}

export interface SiteListener {
  /** A message from `GroupService.send`. */
  onDirect?(from: NodeIndex, payload: Buffer): void;
  /** The peer came within reach, or went out of it. A restart shows as both. */
  onReachability?(peer: NodeIndex, reachable: boolean): void;
  /**
   * This node's multicasts that are waiting or unacknowledged, in all groups, reached `windowBytes`, or fell to half of
   * it. Nothing is refused meanwhile. Without this handler the site calls `env.setInputOpen` itself.
   */
  onCongestion?(congested: boolean): void;
}

/** One node's server, whose links and detector all its groups share. An idle group causes no traffic and has no timer. */
export interface GroupService {
  /** Call it from `Stack.start`, before anything else. */
  start(): void;
  /** Groups of one name merge by themselves. To join a group again, wait for its `onLeft`, or use a `Seat`. */
  join(name: string, listener: GroupListener): Group;
  /**
   * To any node, this one included, outside view synchrony. Messages keep their order and come at most once. One is lost
   * only if the peer is out of reach, or if `onReachability` is going to say so.
   */
  send(to: NodeIndex, payload: Buffer): void;
  /** True of this node itself. Peers are out of reach for the first moments after a start. */
  reaches(node: NodeIndex): boolean;
}
