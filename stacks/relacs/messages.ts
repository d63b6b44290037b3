import { heartbeatTable } from "../kit/heartbeat-detector.js";
import { codecFor, type MessageOf } from "../kit/wire/codec.js";
import { bytes, list, node, record, text, uint32, uint48, type ValueOf } from "../kit/wire/fields.js";

/** Those who leave one view together. The last two lists are parallel to `members`. */
const part = record({
  id: text,
  number: uint48,
  members: list(node),
  incarnations: list(uint32),
  contributions: list(bytes),
});
export type Part = ValueOf<typeof part>;

/** The next view, as the parts that enter it. */
const decision = record({ id: text, number: uint48, parts: list(part) });
export type Decision = ValueOf<typeof decision>;

/** `view` is the id of the view in which the receiver must be. */
const tag = { group: text, view: text };

const groupTable = {
  /** From `sender`, or relayed in a flush. All members have the sender's messages up to `stable`. */
  data: { code: 1, fields: { ...tag, sender: node, sequence: uint48, stable: uint48, payload: bytes } },
  /** To a sender: how many of its messages have come. */
  ack: { code: 2, fields: { ...tag, count: uint48 } },
  /** With whom the sender would go on, and how many messages it has delivered of each member of the view. */
  flush: { code: 3, fields: { ...tag, candidates: list(node), counts: list(uint48) } },
  /** To the smallest candidate, which coordinates. */
  propose: { code: 4, fields: { ...tag, candidates: list(node), contribution: bytes } },
  decide: { code: 5, fields: { ...tag, decision } },

  // Between the coordinators of views that merge.
  invite: { code: 6, fields: { ...tag, hostView: text } },
  decline: { code: 7, fields: tag },
  offer: { code: 8, fields: { ...tag, part } },
  merged: { code: 9, fields: { ...tag, decision } },
};
export type GroupMessage = MessageOf<typeof groupTable>;

const siteTable = {
  ...groupTable,
  /** The sender's view. Without members, it has left the group. */
  announce: { code: 10, fields: { group: text, id: text, number: uint48, members: list(node) } },
  /** The peers whose messages get through to the sender. */
  reach: { code: 11, fields: { peers: list(node) } },
  direct: { code: 12, fields: { payload: bytes } },
};
export type SiteMessage = MessageOf<typeof siteTable>;
export type Sent<Type extends SiteMessage["type"]> = Extract<SiteMessage, { type: Type }>;
export const siteCodec = codecFor(siteTable);

/** On the port `heartbeat`. `tickets` has, for each node, the name of the sender's end of their link. */
export const siteBeatCodec = codecFor({
  alive: {
    code: 251,
    fields: { ...heartbeatTable.alive.fields, incarnation: uint32, serial: uint48, tickets: list(uint48) },
  },
});
export type SiteBeat = ReturnType<typeof siteBeatCodec.decode>;
