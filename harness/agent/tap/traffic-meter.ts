import type { Traffic } from "../../history/events.js";
import { messageTypeOf } from "./framing.js";
import { MessageAssembler } from "./message-assembler.js";
import type { NamedPort } from "./transit.js";

const MAX_TYPES = 100;
const MAX_TYPE_CHARACTERS = 100;

/** Counts what a node writes to its peers, by type, before any fault acts on it. */
export class TrafficMeter {
  readonly #byType = new Map<string, Traffic>();

  /** A message with no type goes by its port's name. */
  count(message: Buffer, port: NamedPort): void {
    const traffic = this.#entry(messageTypeOf(message, port.framing, port.messageType) ?? port.name);
    traffic.messages = (traffic.messages ?? 0) + 1;
    traffic.bytes += message.length;
  }

  /** A function that takes one connection's bytes. It splits them itself, so that the relay need not wait for that. */
  streamOn(port: NamedPort): (chunk: Buffer) => void {
    const plain = ({ length }: Buffer): void => {
      this.#entry(port.name).bytes += length;
    };
    if (port.framing.type === "raw") return plain;
    const message = (bytes: Buffer): void => this.count(bytes, port);
    const assembler = new MessageAssembler(port.framing, { wantsMessages: () => true, message, plain });
    return (chunk) => assembler.push(chunk);
  }

  reset(): void {
    this.#byType.clear();
  }

  total(): Record<string, Traffic> {
    return structuredClone(Object.fromEntries(this.#byType));
  }

  #entry(type: string): Traffic {
    const known = this.#byType.get(type);
    if (known) return known;
    const name = this.#byType.size < MAX_TYPES ? type.slice(0, MAX_TYPE_CHARACTERS) : "other";
    if (!this.#byType.has(name)) this.#byType.set(name, { bytes: 0 });
    return this.#byType.get(name)!;
  }
}
