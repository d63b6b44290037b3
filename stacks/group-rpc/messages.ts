import { type Codec, codecFor, type MessageOf } from "../kit/wire/codec.js";
import { bytes, list, node, record, text, uint48, type ValueOf } from "../kit/wire/fields.js";

const idFields = { client: node, sequence: uint48 };
const callId = record(idFields);
export type CallId = ValueOf<typeof callId>;

/** `id`, `f` and `value` are the application's. `proof` is the client's signature, where calls pass through agreement. */
export const call = record({ ...idFields, id: text, f: text, value: text, proof: bytes });
export type Call = ValueOf<typeof call>;

export function keyOf({ client, sequence }: CallId): string {
  return `${client}.${sequence}`;
}

const messages = {
  beat: { code: 1, fields: {} },
  request: { code: 2, fields: { call } },
  /** `result` is JSON. */
  reply: { code: 3, fields: { sequence: uint48, result: text } },
  ids: { code: 4, fields: { ids: list(callId) } },
  fetch: { code: 5, fields: { ids: list(callId) } },
  body: { code: 6, fields: { call } },
  /** The `serial`-th word of a coordinator: these calls have the positions from `first` on. */
  order: { code: 7, fields: { coordinator: node, serial: uint48, first: uint48, ids: list(callId) } },
  progress: { code: 8, fields: { executed: uint48 } },
  /** The end of what `server` had executed when it turned to this coordinator. */
  handover: { code: 9, fields: { server: node, coordinator: node, first: uint48, ids: list(callId) } },
  /** An encoded list of calls that the first signer proposes for a block. */
  chain: {
    code: 10,
    fields: { block: uint48, proposal: bytes, signatures: list(record({ signer: node, signature: bytes })) },
  },
};

export type Message = MessageOf<typeof messages>;
export type MessageNamed<Type extends Message["type"]> = Extract<Message, { type: Type }>;
export const messageCodec: Codec<Message> = codecFor(messages);
