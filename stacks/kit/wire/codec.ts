import { decodeValue, encodeValue, type Field, type Fields, type RecordOf, record } from "./fields.js";
import { MalformedInput } from "./malformed-input.js";

/** Message types by name. Codes from 240 up belong to the kit's own modules. */
export type MessageTable = Record<string, { code: number; fields: Fields }>;

/** The union of a table's messages, told apart by `type`. */
export type MessageOf<Table extends MessageTable> = {
  [Name in keyof Table & string]: { type: Name } & RecordOf<Table[Name]["fields"]>;
}[keyof Table & string];

/** An encoded message, before it is framed. */
export interface Packet {
  code: number;
  body: Buffer;
}

export interface Codec<Message> {
  /** Type codes to names, as a manifest lists them. */
  readonly names: Readonly<Record<number, string>>;
  encode(message: Message): Packet;
  /** Throws `MalformedInput` unless the packet is exactly one message of a known type. */
  decode(packet: Packet, groupSize: number): Message;
}

interface Layout {
  name: string;
  code: number;
  body: Field<Record<string, unknown>>;
}

/** `layOut` arranges the fields of one message. */
export function codecFor<Table extends MessageTable>(
  table: Table,
  layOut: typeof record = record,
): Codec<MessageOf<Table>> {
  const byName = new Map<string, Layout>();
  const byCode = new Map<number, Layout>();
  for (const [name, { code, fields }] of Object.entries(table)) {
    if (byCode.has(code)) throw new Error(`${name} and ${byCode.get(code)?.name} share the type code ${code}`);
    const layout = { name, code, body: layOut(fields) };
    byName.set(name, layout);
    byCode.set(code, layout);
  }
  return {
    names: Object.fromEntries([...byCode].map(([code, { name }]) => [code, name])),
    encode(message) {
      const { code, body } = byName.get(message.type)!;
      return { code, body: encodeValue(body, message) };
    },
    decode(packet, groupSize) {
      const layout = byCode.get(packet.code);
      if (!layout) throw new MalformedInput(`unexpected message type ${packet.code}`);
      const message = decodeValue(layout.body, packet.body, groupSize);
      message.type = layout.name;
      return message as MessageOf<Table>;
    },
  };
}
