import { type Codec, codecFor } from "../../kit/wire/codec.js";
import { Cursor } from "../../kit/wire/fields.js";
import { lenientRecord } from "../../kit/wire/lenient-fields.js";
import { type Message, messageTable } from "../messages.js";
import { type Addressed, OWNERS } from "../modules.js";
import type { Addressing } from "./addressing.js";
import { lenientPacking } from "./lenient-packing.js";

const named = codecFor(messageTable, lenientRecord);

/** The encoding of the thesis's two designs: `| module | named fields |`. */
export function lenientCodec(addressing: Addressing): Codec<Addressed> {
  return {
    names: named.names,
    encode(message) {
      const { code, body } = named.encode(message);
      return { code, body: Buffer.concat([addressing.encode(OWNERS[message.type]), body]) };
    },
    decode({ code, body }, groupSize) {
      const cursor = new Cursor(body, groupSize);
      const module = addressing.read(cursor, OWNERS[named.names[code] as Message["type"]]);
      const message = named.decode({ code, body: body.subarray(body.length - cursor.remaining) }, groupSize);
      // Java reads a whole graph of objects at once, so a broken batch fails on arrival and not at its delivery.
      if ("value" in message) lenientPacking.unpack(message.instance, message.value, groupSize);
      return { ...message, module };
    },
  };
}
