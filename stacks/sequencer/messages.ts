import { type Codec, codecFor, type MessageOf } from "../kit/wire/codec.js";
import { bytes, node, text, uint48 } from "../kit/wire/fields.js";

const messages = {
  /** From a sender to the sequencer. */
  abcast: { code: 1, fields: { id: text, payload: bytes } },
  /** From the sequencer to all. */
  order: { code: 2, fields: { number: uint48, origin: node, id: text, payload: bytes } },
};

export type Message = MessageOf<typeof messages>;
export type Order = Extract<Message, { type: "order" }>;

export const sequencerCodec: Codec<Message> = codecFor(messages);
