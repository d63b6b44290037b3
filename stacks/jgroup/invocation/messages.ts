import type { MessageOf } from "../../kit/wire/codec.js";
import { flag, list, node, record, text, uint8, uint48, type ValueOf } from "../../kit/wire/fields.js";
import { tagged } from "../../kit/wire/tagged.js";

// Arguments and results travel as JSON text. A caller's `floor` is its lowest call that has not ended.

const call = { caller: node, number: uint48, floor: uint48, argument: text };
const outcome = { caller: node, number: uint48, result: text };
const floors = list(record({ caller: node, floor: uint48 }));

/** Point to point, outside view synchrony. */
export const datagrams = {
  /** From a stub. One that is `single` runs at its receiver alone. */
  request: { code: 1, fields: { ...call, single: flag } },
  /** To a stub. */
  reply: { code: 2, fields: { server: node, number: uint48, result: text, viewSize: uint8 } },
  /** To the caller of an internal call. */
  result: { code: 3, fields: { server: node, number: uint48, result: text } },
  remind: { code: 4, fields: { caller: node, number: uint48 } },
};

const multicasts = {
  internal: { code: 1, fields: call },
  external: { code: 2, fields: call },
  /** Its sender will forward no call below these floors. */
  promise: { code: 3, fields: { floors } },
};

export const multicast = tagged(multicasts);

/** What a server brings to a change of view. */
export const handover = record({
  /** Its results of internal calls, which their callers may lack. */
  results: list(record(outcome)),
  floors,
  /** The external calls from those floors up that it knows to have run. */
  replies: list(record(outcome)),
  /** What the replicated object has to say of its state. */
  summary: text,
});

export type Datagram = MessageOf<typeof datagrams>;
export type Multicast = MessageOf<typeof multicasts>;
export type Handover = ValueOf<typeof handover>;
export type Outcome = Handover["results"][number];
export type Floors = Handover["floors"];
export type Named<Type extends (Datagram | Multicast)["type"]> = Extract<Datagram | Multicast, { type: Type }>;
