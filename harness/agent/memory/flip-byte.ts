import type { Random } from "../../campaign/random.js";
import type { Evidence } from "../../history/events.js";
import type { AddressSpace } from "./address-space.js";
import { describeChange, drawMask } from "./flip-request.js";
import { describePlace, type Place } from "./places.js";

/** Flips bits of the byte at a place, and returns the evidence. */
export function flipByte(space: AddressSpace, place: Place, bits: number, random: Random): Evidence {
  if (!place.mapping.permissions.endsWith("p")) throw new Error("the byte is shared with a file or another process");
  const where = describePlace(space.pid, place);
  const mask = drawMask(bits, random);
  const before = space.byteAt(place.address);
  space.write(place.address, before ^ mask);
  return { ...where, ...describeChange(before, mask) };
}
