import { type Delivery, Halt } from "../environment.js";

/** Half of a checksummed frame, which leaves room for headers and for smaller messages beside it. */
const MAX_BROADCAST_BYTES = 8 * 1024 * 1024;

/** Ends the node if the broadcast is too large. `room` says why, as the middle of a sentence. */
export function requireRoom({ id, payload }: Delivery, limitBytes: number, room: string): void {
  const size = Buffer.byteLength(id) + payload.length;
  if (size > limitBytes) throw new Halt(`${id} takes ${size} bytes, and ${room}; send smaller messages`);
}

/** For a stack that sends each broadcast in one frame. */
export function requireOneFrame(id: string, payload: Buffer): void {
  requireRoom({ id, payload }, MAX_BROADCAST_BYTES, `the limit is ${MAX_BROADCAST_BYTES}`);
}
