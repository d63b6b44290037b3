import type { IntegerRange } from "../../campaign/fields.js";

/** Where in a message a bit may be flipped: offsets on the wire, the length prefix, or all that follows it. */
export type BytesToFlip = IntegerRange | "prefix" | "body";

export type Action =
  | { kind: "corrupt"; bytes?: BytesToFlip; allCopies?: boolean }
  | { kind: "delay"; ms: number; jitterMs?: number }
  | { kind: "reorder"; withinMs: number }
  | { kind: "pace"; bytesPerSecond: number }
  | { kind: "drop" | "duplicate" | "reset" };

/** Which of a node's messages are meant. What is left out does not narrow the choice. */
export interface MessageFilter {
  to?: string[];
  ports?: string[];
  message?: string;
}

/** What one fault does to the messages that one node sends. */
export interface LinkRule extends MessageFilter {
  fault: number;
  /** Ordinals among the messages that pass the filter, counted from 1 for each receiver. */
  nth?: IntegerRange;
  probability?: number;
  /** The rule is spent after this many messages. Default: never. */
  limit?: number;
  seed: number;
  action: Action;
}

/** What a rule has done by its end. */
export interface Tally {
  messages: number;
  /** The receivers of those messages. */
  receivers: string[];
  /** Those of them for which the rule would have gone on picking messages. */
  pursued: string[];
  /** The receivers for which messages were still queueing at a bandwidth cap, or waiting to be overtaken. */
  backlogged: string[];
  /** How much longer the last delayed message stays in the tap. */
  lingersMs: number;
}
