import type { Channel } from "../channel/channel.js";
import type { Environment, NodeIndex } from "../environment.js";
import type { FailureDetector } from "../heartbeat-detector.js";
import type { Backlog } from "./member-channel.js";
import type { Change, View } from "./view.js";

/**
 * One view, made to look like a fixed group, so that static modules run in it unchanged. Nodes go by their rank here:
 * `env.nodes` has the members alone, and `view.members[rank]` is the place among all nodes. Once the view has ended
 * for this node, its timers, deferred handlers, sends and deliveries come to nothing.
 */
export interface ViewScope<Message> {
  readonly view: View;
  /** Its `deliver` also updates the application. It has no sockets. */
  readonly env: Environment;
  /** Hands a message to the receiver's modules of this view, or to none. Links and their backlog outlast the view. */
  readonly channel: Channel<Message>;
  /** Suspicions outlast the view too. */
  readonly detector: FailureDetector;

  /** Whether the member is known to have installed this view. */
  hasEntered(rank: NodeIndex): boolean;
  backlog(rank: NodeIndex): Backlog;

  /**
   * The changes that this node has asked for and that are yet to be made. They come from `request`, a knock, a `leave`,
   * a member's restart, and a link that was given up on. They last from view to view, and the stack must bring them about.
   */
  requests(): Change[];
  /** Reports a change as requested, unless it is already or does not apply. */
  request(change: Change): void;
  /**
   * Ends the view, with the next one that the group has agreed on. Call it after the view's last delivery. Peers that
   * are still in the view get no more help from here, so first send them all that they need to end it too. That is
   * still carried if this node is the one that goes.
   */
  end(next: View): void;
}

/** A stack's modules for one view. Nodes go by their rank. */
export interface ViewModules<Message> {
  /** Called first. Some members may be suspected or given up on already, and there may be requests. */
  start(): void;
  onMessage(from: NodeIndex, message: Message): void;
  onSuspicionChange(): void;
  /** `requests` or `hasEntered` has changed. */
  onMembershipNews(): void;
  onDrain(): void;
  onGaveUp(rank: NodeIndex): void;
}

/** The environment of a view's modules, which is dead once `isLive` is false. */
export function narrowed(
  outer: Environment,
  view: View,
  isLive: () => boolean,
  deliver: Environment["deliver"],
): Environment {
  function whileLive<Args extends unknown[]>(action: (...args: Args) => void): (...args: Args) => void {
    return (...args) => {
      if (isLive()) action(...args);
    };
  }

  function noSockets(): never {
    throw new Error("the modules of a view have no sockets; use the channel of its scope");
  }

  return {
    self: view.members.indexOf(outer.self),
    nodes: view.members.map((member) => outer.nodes[member]!),
    firstMembers: [...view.members.keys()],
    servers: [...view.members.keys()],
    incarnation: outer.incarnation,
    params: outer.params,
    now: () => outer.now(),
    after: (delayMs, handler) => outer.after(delayMs, whileLive(handler)),
    defer: (handler) => outer.defer(whileLive(handler)),
    listen: noSockets,
    dial: noSockets,
    bind: noSockets,
    sendDatagram: noSockets,
    deliver: whileLive(deliver),
    report: whileLive((line) => outer.report(line)),
    setInputOpen: whileLive((open) => outer.setInputOpen(open)),
    setRole: whileLive((role) => outer.setRole(role)),
    detected: (reason) => outer.detected(reason),
    log: (text) => outer.log(text),
  };
}
