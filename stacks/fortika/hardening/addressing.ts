import { crc32 } from "node:zlib";
import { type Cursor, encodeValue, text, uint8 } from "../../kit/wire/fields.js";
import { MalformedInput } from "../../kit/wire/malformed-input.js";
import { MODULES, type ModuleName } from "../modules.js";

/** How a message names the module that it is for. */
export interface Addressing {
  encode(module: ModuleName): Buffer;
  /** The module that gets the message. `owner` is the one that handles its type. */
  read(cursor: Cursor, owner: ModuleName | undefined): ModuleName;
}

/** A flaw, kept for study: an unknown name leads to an arbitrary module. */
export const byName: Addressing = {
  encode: (module) => encodeValue(text, module),
  read(cursor) {
    const name = text.read(cursor);
    return MODULES.find((module) => module === name) ?? MODULES[crc32(name) % MODULES.length]!;
  },
};

/** The thesis's mend: an integer, checked on arrival. */
export const byCheckedId: Addressing = {
  encode: (module) => encodeValue(uint8, MODULES.indexOf(module)),
  read(cursor, owner) {
    const id = uint8.read(cursor);
    if (owner === undefined || MODULES[id] !== owner) {
      throw new MalformedInput(`no module with the id ${id} takes a message of this type`);
    }
    return owner;
  },
};
