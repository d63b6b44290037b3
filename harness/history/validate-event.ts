import { InputError } from "../errors.js";
import { nearMiss, quote } from "../input/wording.js";
import { type HeaderEvent, HISTORY_VERSION, type HistoryEvent, hasGroups, REPORT_KINDS } from "./events.js";
import { clashIn, flawIn, isDeclared } from "./progress-fields.js";
import { type Fields, respelledEvent } from "./respell-event.js";

// Checked by hand: a schema library takes longer per line than JSON.parse does.

const NODE_EVENTS = ["crash", "restart", "ready", "detected", "garbage", "note"];
/** Passing over a misspelling of these would change the verdict. */
const DECISIVE_EVENTS = ["broadcast", "deliver", "crash", "restart", "header", "invoke", "complete"];
const PROGRESS_EVENTS = ["view", "request", "checkpoint", "commit", "recovered", "install", "execute", "record"];
const OUTCOMES: unknown[] = ["ok", "failed", "unknown"];

export function isCrc(value: unknown): value is number {
  return typeof value === "number" && value >>> 0 === value;
}

function wrong(event: Fields, field: string, wanted: string): InputError {
  const found = event[field] === undefined ? "it is missing" : `it is ${JSON.stringify(event[field])?.slice(0, 60)}`;
  return new InputError(`"${field}" of this ${String(event.type)} event must be ${wanted}, but ${found}.`);
}

function isNameList(value: unknown): boolean {
  return Array.isArray(value) && value.every((name) => typeof name === "string");
}

function validateNodeEvent(event: Fields): void {
  if (typeof event.t !== "number") throw wrong(event, "t", "a number of milliseconds");
  if (typeof event.node !== "string") throw wrong(event, "node", "a node's name");
}

function validateMessageEvent(event: Fields): void {
  validateNodeEvent(event);
  if (typeof event.id !== "string") throw wrong(event, "id", "a string");
  if (event.crc !== undefined && !isCrc(event.crc)) throw wrong(event, "crc", "an unsigned 32-bit integer");
  if (event.payload !== undefined && typeof event.payload !== "string") throw wrong(event, "payload", "a string");
  if (typeof event.commutes === "string") throw wrong(event, "commutes", "true or false, without quotes");
}

function validateOperationEvent(event: Fields): void {
  validateNodeEvent(event);
  if (typeof event.id !== "string") throw wrong(event, "id", "a string");
  if (event.type === "invoke" && typeof event.f !== "string") throw wrong(event, "f", 'a function, such as "read"');
  if (event.type === "complete" && !OUTCOMES.includes(event.outcome))
    throw wrong(event, "outcome", '"ok", "failed" or "unknown"');
}

function validateHeader(event: Fields): void {
  if (typeof event.version === "number" && event.version > HISTORY_VERSION) {
    throw new InputError(`this history has format version ${event.version}. Upgrade failsilent to read it.`);
  }
  if (event.version !== HISTORY_VERSION) throw wrong(event, "version", String(HISTORY_VERSION));
  if (!isNameList(event.nodes)) throw wrong(event, "nodes", "a list of names");
  for (const field of ["claims", "modules"]) {
    if (event[field] !== undefined && !isNameList(event[field])) throw wrong(event, field, "a list of properties");
  }
  if (event.service !== undefined && typeof event.service !== "string") throw wrong(event, "service", "a string");
  if (event.deliversWithinMs !== undefined && typeof event.deliversWithinMs !== "number")
    throw wrong(event, "deliversWithinMs", "a number of milliseconds");
  if (event.reports !== undefined) validateReports(event);
  validateServers(event);
  if (hasGroups(event as unknown as HeaderEvent)) validateGroups(event);
}

function validateReports(header: Fields): void {
  const { reports, members, nodes } = header as unknown as Required<HeaderEvent>;
  if (!isNameList(reports) || reports.some((kind) => !REPORT_KINDS.includes(kind)))
    throw wrong(header, "reports", `a list of some of ${REPORT_KINDS.join(", ")}`);
  const clash = clashIn(reports);
  if (clash) throw wrong(header, "reports", `a list with ${clash.join(" or ")}, not both`);
  const flaw = members === undefined ? undefined : flawIn({ type: "view", view: 1, members }, { nodes });
  if (flaw) throw wrong(header, ...flaw);
}

function validateServers(header: Fields): void {
  const { servers = [], service, reports, nodes } = header as unknown as HeaderEvent;
  if (service !== "calls" && !reports?.includes("executions")) return;
  const stranger = flawIn({ type: "view", view: 1, members: servers }, { nodes });
  if (stranger) throw wrong(header, "servers", stranger[1]);
}

function validateGroups(header: Fields): void {
  const { groups, nodes } = header as unknown as Required<HeaderEvent>;
  const isSound = (members: unknown): boolean => !flawIn({ type: "view", view: 1, members }, { nodes });
  if (typeof groups !== "object" || groups === null || Array.isArray(groups) || !Object.values(groups).every(isSound))
    throw wrong(header, "groups", 'each group\'s first members, such as {"g1":["n1","n2"]}');
}

function validateGroupOf(event: Fields, header: HeaderEvent): void {
  const flaw = flawIn({ type: "join", group: event.group }, header);
  if (flaw) throw wrong(event, ...flaw);
}

/** An unknown name is for the checks to judge. */
function validateGroupName(event: Fields): void {
  if (event.group !== undefined && typeof event.group !== "string") throw wrong(event, "group", "the name of a group");
}

function validateDestinations(event: Fields, nodes: string[]): void {
  const flaw = event.to === undefined ? undefined : flawIn({ type: "view", view: 1, members: event.to }, { nodes });
  if (flaw) throw wrong(event, "to", flaw[1]);
}

function validateProgress(event: Fields, header: HeaderEvent): void {
  validateNodeEvent(event);
  const flaw = flawIn(event, hasGroups(header) ? header : { nodes: header.nodes });
  if (flaw) throw wrong(event, ...flaw);
}

/** Taken for what JavaScript makes of it, "false" would be true. */
function validateFlags(event: Fields): void {
  const flag = ["injected", "wiped"].find((field) => typeof event[field] === "string");
  if (flag) throw wrong(event, flag, "true or false, without quotes");
}

function validateFault(event: Fields): void {
  for (const field of ["cuts", "impairs"]) {
    const links = event[field] ?? [];
    if (!(Array.isArray(links) && links.every((link) => isNameList(link) && link.length === 2))) {
      throw wrong(event, field, "a list of [from, to] pairs");
    }
  }
}

/** Checks an event from outside. Types that we do not know pass, and checks ignore them. */
export function validateEvent(value: unknown, header?: HeaderEvent): HistoryEvent {
  const event =
    typeof value === "object" && value !== null && !Array.isArray(value)
      ? respelledEvent(value as Fields, header?.reports)
      : {};
  const { type } = event;
  if (typeof type !== "string" || type === "") throw new InputError('an event must be an object with a "type".');
  if (type === "broadcast" && header?.multicast) validateDestinations(event, header.nodes);
  if (type === "broadcast" && hasGroups(header)) validateGroupOf(event, header);
  if (type === "deliver" && hasGroups(header)) validateGroupName(event);
  if ((type === "join" || type === "leave") && isDeclared("install", header?.reports)) validateGroupName(event);
  if (type === "deliver" || type === "broadcast") validateMessageEvent(event);
  else if (type === "invoke" || type === "complete") validateOperationEvent(event);
  else if (type === "closing" && typeof event.t !== "number") throw wrong(event, "t", "a number of milliseconds");
  else if (type === "end" && typeof (event.readUntil ?? 0) !== "number")
    throw wrong(event, "readUntil", "a number of milliseconds");
  else if (NODE_EVENTS.includes(type)) {
    validateNodeEvent(event);
    validateFlags(event);
  } else if (type === "header") validateHeader(event);
  else if (type === "fault") validateFault(event);
  else if (isDeclared(type, header?.reports)) validateProgress(event, header!);
  else {
    const declared = PROGRESS_EVENTS.filter((name) => isDeclared(name, header?.reports));
    const meant = nearMiss(type, [...DECISIVE_EVENTS, ...declared]);
    // "leader" is one letter from "header", but no header has a time.
    if (meant && !(meant === "header" && "t" in event)) {
      throw new InputError(`unknown event type ${quote(type)}. Did you mean "${meant}"?`);
    }
  }
  // Other programs give their errors as objects, and ours end up in sentences.
  const worded = event.reason instanceof Object ? { ...event, reason: JSON.stringify(event.reason) } : event;
  return worded as unknown as HistoryEvent;
}
