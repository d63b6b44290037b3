import { type Codec, codecFor, type MessageOf, type Packet } from "../wire/codec.js";
import { decodeValue, encodeValue, node, record, uint48 } from "../wire/fields.js";

const messages = {
  /** Opens a connection. The source address may be a relay's, so it says nothing about who dialled. */
  hello: { code: 240, fields: { from: node, to: node } },
  /** Travels against the data: the answer to `hello`, and the acknowledgement when no message can carry it. */
  receipt: { code: 241, fields: { received: uint48 } },
  /** Takes the place of `hello` once the dialler has given up on the receiver. */
  dismiss: { code: 242, fields: { from: node, to: node } },
};

export type LinkMessage = MessageOf<typeof messages>;
export const linkCodec: Codec<LinkMessage> = codecFor(messages);

/** Precedes the body of each of the stack's messages. */
export interface DataHeader {
  /** Counts from 1 on each directed link, across connections. */
  sequence: number;
  /** How many messages have arrived on the opposite link. */
  received: number;
}

const dataHeader = record({ sequence: uint48, received: uint48 });
const DATA_HEADER_BYTES = dataHeader.size({ sequence: 0, received: 0 });

export function encodeDataHeader(header: DataHeader): Buffer {
  return encodeValue(dataHeader, header);
}

export function splitDataFrame({ code, body }: Packet, groupSize: number): { header: DataHeader; packet: Packet } {
  return {
    header: decodeValue(dataHeader, body.subarray(0, DATA_HEADER_BYTES), groupSize),
    packet: { code, body: body.subarray(DATA_HEADER_BYTES) },
  };
}
