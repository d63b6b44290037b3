import type { NodeIndex } from "../environment.js";

/** Quasi-reliable FIFO links: between two correct nodes every message arrives, once and in order. */
export interface Channel<Message> {
  /** A message to the node itself is queued like any other, and must not be changed afterwards. */
  send(to: NodeIndex, message: Message): void;
  /** To every node, this one included. Not atomic: a crash may leave some out. */
  sendToAll(message: Message): void;
  /** True while a responsive peer is far behind. Whoever sets the group's pace should wait for `onDrain`. */
  readonly congested: boolean;
  /** Forgets all output to the peer, now and later. If it is alive it is told so. `reason` is for the log. */
  giveUp(peer: NodeIndex, reason?: string): void;
  hasGivenUp(peer: NodeIndex): boolean;
}

export interface ChannelListener<Message> {
  onMessage(from: NodeIndex, message: Message): void;
  /** The channel is no longer congested. */
  onDrain(): void;
  onGaveUp?(peer: NodeIndex): void;
}
