import type { Broadcast } from "./messages.js";

/** How application messages travel from their origin to their delivery. Readers throw `MalformedInput`. */
export interface Packing {
  /** At the origin: the message as it is to be sent. */
  seal(message: Broadcast): Broadcast;
  /** The application's payload. */
  open(message: Broadcast): Buffer;
  /** A batch as a value for consensus, to which it is only bytes. */
  pack(instance: number, messages: Broadcast[]): Buffer;
  unpack(instance: number, value: Buffer, groupSize: number): Broadcast[];
}
