import type { Codec } from "../../kit/wire/codec.js";
import { bytes, decodeValue, encodeValue, list, node, record, uint48, type ValueOf } from "../../kit/wire/fields.js";
import { MalformedInput } from "../../kit/wire/malformed-input.js";
import { accusation } from "../membership.js";
import { type Message, messageCodec } from "../messages.js";
import type { Signatures } from "../signatures.js";

const header = record({
  from: node,
  to: node,
  /** The message's number on its link. A beat has 0. */
  sequence: uint48,
  /** The highest number that the sender has used, and the one up to which it has received all. */
  sent: uint48,
  received: uint48,
  accusations: list(accusation),
});

/** One datagram. */
export interface Envelope {
  header: ValueOf<typeof header>;
  message: Message;
}

const contents = record({ header, body: bytes });
const sealed = record({ content: bytes, signature: bytes });

export function envelopeCodec(signatures: Signatures): Codec<Envelope> {
  const typed = (code: number, content: Buffer): Buffer => Buffer.concat([Buffer.of(code), content]);
  return {
    names: messageCodec.names,
    encode({ header, message }) {
      const { code, body } = messageCodec.encode(message);
      const content = encodeValue(contents, { header, body });
      const signature = signatures.sign("datagram", typed(code, content));
      return { code, body: encodeValue(sealed, { content, signature }) };
    },
    decode({ code, body: outer }, groupSize) {
      const { content, signature } = decodeValue(sealed, outer, groupSize);
      const { header, body } = decodeValue(contents, content, groupSize);
      if (!signatures.verify("datagram", typed(code, content), header.from, signature))
        throw new MalformedInput("it is not signed by the node that it names as its sender");
      return { header, message: messageCodec.decode({ code, body }, groupSize) };
    },
  };
}
