import { basename } from "node:path";
import type { Evidence } from "../../history/events.js";
import { quote, suggest } from "../../input/wording.js";
import type { Mapping } from "./address-space.js";
import { symbolAt } from "./elf-symbols.js";

/** What addresses mean: the mapping, the library and the symbol. */

export interface Place {
  address: number;
  mapping: Mapping;
}

export function mappingAt(mappings: Mapping[], address: number): Mapping | undefined {
  return mappings.find(({ start, end }) => start <= address && address < end);
}

function isFile({ path }: Mapping): boolean {
  return path.startsWith("/");
}

/** `libc` names libc.so.6 and libc-2.31.so, but not libcrypto.so.3. */
export function isOfLibrary({ path }: Mapping, library: string): boolean {
  const name = basename(path);
  return path === library || (name.startsWith(library) && /^($|\.|-\d)/.test(name.slice(library.length)));
}

/** Private mappings of files, or of one. A write there goes to the process's own copy of the page. */
export function fileMappings(mappings: Mapping[], permissions: RegExp, library: string | undefined): Mapping[] {
  const all = mappings.filter((at) => isFile(at) && at.permissions.endsWith("p") && permissions.test(at.permissions));
  if (library === undefined) return all;
  const named = all.filter((mapping) => isOfLibrary(mapping, library));
  if (named.length > 0) return named;
  const loaded = new Set(all.map(({ path }) => basename(path).replace(/\.so\b.*/, "")));
  throw new Error(`it has loaded no library ${quote(library)}. ${suggest(library, [...loaded]).replace(/\.$/, "")}`);
}

/** In a file's mapping the offset counts from the start of the file, so that it holds from one run to the next. */
export function describePlace(pid: number, { address, mapping }: Place): Evidence {
  const offset = address - mapping.start + (isFile(mapping) ? mapping.fileOffset : 0);
  const symbol = isFile(mapping) ? symbolAt(`/proc/${pid}/root${mapping.path}`, offset) : undefined;
  return {
    mapping: mapping.path || "anonymous",
    address: `0x${address.toString(16)}`,
    offset,
    ...(symbol && { symbol: `${symbol.name}+${symbol.offset}` }),
  };
}
