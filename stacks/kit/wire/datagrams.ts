// A datagram: | type (1) | body | content check |

import type { Packet } from "./codec.js";
import { MalformedInput } from "./malformed-input.js";
import type { Protection } from "./protection.js";

export function encodeDatagram(protection: Protection, { code, body }: Packet): Buffer {
  const datagram = Buffer.allocUnsafe(1 + body.length + protection.content.bytes);
  datagram[0] = code;
  datagram.set(body, 1);
  protection.content.sign(datagram);
  return datagram;
}

export function decodeDatagram(protection: Protection, datagram: Buffer): Packet {
  const bodyEnd = datagram.length - protection.content.bytes;
  if (bodyEnd < 1) throw new MalformedInput("a datagram is too short");
  if (!protection.content.holds(datagram)) throw new MalformedInput("a datagram fails its checksum");
  return { code: datagram[0]!, body: datagram.subarray(1, bodyEnd) };
}
