import { decodeValue, encodeValue, list } from "../../kit/wire/fields.js";
import { lenientObject, lenientRecord } from "../../kit/wire/lenient-fields.js";
import { broadcastFields } from "../messages.js";
import type { Packing } from "../packing.js";

const batch = list(lenientObject("Broadcast", lenientRecord(broadcastFields)));

/** A flaw, kept for study: no checksums, and a batch may hold nulls and defaults. */
export const lenientPacking: Packing = {
  seal: (message) => message,
  open: (message) => message.payload,
  pack: (_, messages) => encodeValue(batch, messages),
  unpack: (_, value, groupSize) => (value.length > 0 ? decodeValue(batch, value, groupSize) : batch.blank),
};
