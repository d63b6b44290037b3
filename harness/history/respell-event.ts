import { InputError } from "../errors.js";
import { folded, quote } from "../input/wording.js";
import type { HistoryEvent, ReportKind } from "./events.js";
import { isDeclared } from "./progress-fields.js";

/** Brings an event's keywords to their one spelling. Ids, nodes, functions and values are the user's own words. */

export type Fields = Record<string, unknown>;

const TYPES = new Set<string>([
  ...(["header", "broadcast", "deliver", "invoke", "complete", "closing", "crash", "ready", "restart"] as const),
  ...(["role", "detected", "garbage", "note", "fault", "usage", "probe", "error", "end"] as const),
] satisfies HistoryEvent["type"][]);

/** Those that can change a verdict, and the rest of the frequent events' own. */
const FIELDS = new Set([
  ...["type", "t", "node", "id", "crc", "payload", "due", "injected", "wiped", "by"],
  ...["f", "key", "value", "queuedMs", "outcome", "result", "reason", "declined", "threw"],
  ...["version", "nodes", "claims", "service", "modules", "tolerates", "crashes", "restarts", "wipes"],
  ...["fault", "phase", "leaves", "cuts", "impairs"],
  ...["reports", "commutes", "view", "members", "state", "change", "member", "number"],
  ...["multicast", "to", "deliversWithinMs", "stalledMs", "readUntil"],
  ...["groups", "group", "incarnations", "kind", "data", "servers", "timedOut"],
]);
const FIELDS_BY_LOWER_CASE = new Map([...FIELDS].map((field) => [field.toLowerCase(), field]));

const KEYWORD_FIELDS: Partial<Record<string, string[]>> = {
  header: ["service", "claims", "reports"],
  request: ["change"],
  complete: ["outcome"],
  fault: ["phase", "leaves"],
  end: ["by"],
};

function keywordOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => (typeof item === "string" ? keywordOf(item) : item));
  return typeof value === "string" ? folded(value) : value;
}

function withKnownNames(fields: Fields): Fields {
  let mended = fields;
  for (const written in fields) {
    const name = FIELDS.has(written) ? undefined : FIELDS_BY_LOWER_CASE.get(written.toLowerCase());
    if (name === undefined) continue;
    if (name in mended) {
      throw new InputError(`${quote(written)} is a second spelling of "${name}" in this event. Keep one of the two.`);
    }
    const { [written]: value, ...others } = mended;
    mended = { ...others, [name]: value };
  }
  return mended;
}

function typeOf(event: Fields): unknown {
  return keywordOf(event.type ?? Object.entries(event).find(([name]) => name.toLowerCase() === "type")?.[1]);
}

/** These are nearly all of a large history, and comparing names is quicker than looking them up. */
function isPlainMessageEvent(event: Fields): boolean {
  if (event.type !== "deliver" && event.type !== "broadcast") return false;
  for (const name in event) {
    if (name !== "t" && name !== "node" && name !== "type" && name !== "id" && name !== "crc" && name !== "due")
      return false;
  }
  return true;
}

/** Leaves the given event as it is. The fields of an unknown type keep their spelling. */
export function respelledEvent(written: Fields, reports?: ReportKind[]): Fields {
  if (isPlainMessageEvent(written)) return written;
  const type = TYPES.has(written.type as string) ? written.type : typeOf(written);
  if (!TYPES.has(type as string) && !isDeclared(type as string, reports))
    return { ...written, type: written.type ?? type };
  let event = withKnownNames(written);
  if (event.type !== type) event = { ...event, type };
  for (const field of KEYWORD_FIELDS[type as string] ?? []) {
    const keyword = keywordOf(event[field]);
    if (keyword !== event[field]) event = { ...event, [field]: keyword };
  }
  return event.tolerates instanceof Object ? { ...event, tolerates: withKnownNames(event.tolerates as Fields) } : event;
}
