import type { Port } from "./manifest-schema.js";

/** Undefined if the port cannot list its types, because they come from a JSON field or have no names. */
export function declaredTypes({ messageType }: Port): string[] | undefined {
  if (!messageType) return [];
  return "names" in messageType && messageType.names ? Object.values(messageType.names) : undefined;
}
