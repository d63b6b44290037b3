// All of these travel inside the messages of the group layer.

import type { Environment } from "../kit/environment.js";
import type { MessageOf } from "../kit/wire/codec.js";
import {
  bytes,
  decodeValue,
  type Field,
  flag,
  list,
  node,
  record,
  text,
  uint32,
  uint48,
  type ValueOf,
} from "../kit/wire/fields.js";
import { tagged } from "../kit/wire/tagged.js";

/** A light-weight group's place in the list of groups, which all nodes share. */
export type GroupIndex = number;
/** Among the groups that a marker stops, it stands for all. */
export const EVERY_GROUP: GroupIndex = 0xffffffff;
/** Names a heavy-weight group. Reconciliation prefers the larger. */
export type CarrierId = number;
export const NO_CARRIER: CarrierId = 0;

const standing = record({
  group: uint32,
  /** The sender's last, or empty if it is joining. */
  view: text,
  /** The sender waits for its first view on this carrier. */
  arriving: flag,
  /** Those without whom the sender does not want that first view. */
  awaited: list(node),
  leaving: flag,
  /** Where the view's coordinator wants it, or `NO_CARRIER`. */
  target: uint48,
});
/** What a member says of one of its groups in a flush. */
export type Standing = ValueOf<typeof standing>;

const multicasts = {
  data: { code: 1, fields: { group: uint32, id: text, payload: bytes } },
  marker: { code: 2, fields: { heavyView: text, round: uint32, stopped: list(uint32), standings: list(standing) } },
};
export type Multicast = MessageOf<typeof multicasts>;
export type Data = Extract<Multicast, { type: "data" }>;
export type Marker = Extract<Multicast, { type: "marker" }>;
export const multicast: Field<Multicast> = tagged(multicasts);

const mapping = record({ group: uint32, view: text, members: list(node), carrier: uint48 });
/** An entry of the name service. */
export type Mapping = ValueOf<typeof mapping>;

const directs = {
  mappings: { code: 1, fields: { mappings: list(mapping) } },
  summons: { code: 2, fields: { carrier: uint48 } },
};
export type Direct = MessageOf<typeof directs>;
export const direct: Field<Direct> = tagged(directs);

/** The group layer has checked the bytes, so a failure here is a bug, and ends the node. */
export function decode<Message>(env: Environment, field: Field<Message>, payload: Buffer): Message {
  return decodeValue(field, payload, env.nodes.length);
}
