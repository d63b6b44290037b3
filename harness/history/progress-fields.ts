import type { ProgressEvent, ReportKind } from "./events.js";

/** The lines and events by which a stack reports more than its deliveries. */

const MAX_NAME_CHARACTERS = 200;

type Setting = { nodes: readonly string[]; groups?: Record<string, unknown> };
/** Says what a field must be, if it is not. */
type Demand = (value: unknown, setting: Setting, fields: Record<string, unknown>) => string | false;

const isCount = (value: unknown, least: number): boolean => Number.isSafeInteger(value) && (value as number) >= least;

const anything: Demand = () => false;
const id: Demand = (value) => typeof value !== "string" && "a string";
const name: Demand = (value) =>
  !(typeof value === "string" && value.length <= MAX_NAME_CHARACTERS) &&
  `a string of up to ${MAX_NAME_CHARACTERS} characters`;
const state: Demand = (value, ...rest) => value !== undefined && name(value, ...rest);
const countFrom =
  (least: number): Demand =>
  (value) =>
    !isCount(value, least) && `a whole number from ${least}`;
const members: Demand = (value, { nodes }) =>
  !(Array.isArray(value) && value.every((node) => nodes.includes(node)) && new Set(value).size === value.length) &&
  "a list of nodes, each named once";
const incarnations: Demand = (value, _, fields) =>
  value !== undefined &&
  !(Array.isArray(value) && value.length === (fields.members as []).length && value.every((one) => isCount(one, 1))) &&
  "a list with a whole number from 1 for each member";
/** Beside a workload's one group, a stack may have groups of its own. */
const group: Demand = (value, { groups }) =>
  groups
    ? !(typeof value === "string" && Object.hasOwn(groups, value)) && "the name of a group"
    : value !== undefined && !(typeof value === "string" && /^.{1,200}$/s.test(value)) && "the name of a group";
/** Histories with one group have always been free to mean something else by it. */
const groupIfSeveral: Demand = (value, setting, fields) =>
  setting.groups !== undefined && group(value, setting, fields);

/** For each type, the kinds of report that have it, and its fields. */
const LINES: Record<ProgressEvent["type"], [ReportKind[], Record<string, Demand>]> = {
  sent: [["sends"], { id }],
  view: [["views"], { view: countFrom(1), members, state }],
  request: [
    ["views"],
    {
      change: (value) => value !== "add" && value !== "remove" && '"add" or "remove"',
      member: (value, { nodes }) => !nodes.includes(value as string) && "a node's name",
    },
  ],
  join: [["views", "partitionable-views"], { group: groupIfSeveral }],
  leave: [["views", "partitionable-views"], { group: groupIfSeveral }],
  checkpoint: [["commits"], { number: countFrom(1), state }],
  commit: [["commits"], { number: countFrom(1), state }],
  recovered: [["commits"], { number: countFrom(0), state }],
  install: [["partitionable-views"], { view: name, members, incarnations, group, state }],
  execute: [["executions"], { id, result: anything }],
  late: [
    ["executions"],
    {
      id,
      outcome: (value) => value !== "ok" && value !== "failed" && value !== "unknown" && '"ok", "failed" or "unknown"',
      result: anything,
      reason: anything,
    },
  ],
  record: [["records"], { kind: name, data: anything }],
};

function lineOf(type: unknown): (typeof LINES)[keyof typeof LINES] | undefined {
  return typeof type === "string" && Object.hasOwn(LINES, type) ? LINES[type as keyof typeof LINES] : undefined;
}

export function kindOf(type: string): ReportKind | undefined {
  return lineOf(type)?.[0][0];
}

export function isDeclared(type: string, reports: readonly ReportKind[] | undefined): boolean {
  return lineOf(type)?.[0].some((kind) => reports?.includes(kind)) === true;
}

/** The first field that is wrong, and what it must be. */
export function flawIn(fields: Record<string, unknown>, setting: Setting): [string, string] | undefined {
  for (const [field, demand] of Object.entries(lineOf(fields.type)![1])) {
    const wanted = demand(fields[field], setting, fields);
    if (wanted) return [field, wanted];
  }
  return undefined;
}

/** Only the fields that its type has, of a line with no flaw. */
export function progressEventOf(fields: Record<string, unknown>, t: number, node: string): ProgressEvent {
  const event: Record<string, unknown> = { t, node, type: fields.type };
  for (const field in lineOf(fields.type)![1]) event[field] = fields[field];
  return event as unknown as ProgressEvent;
}

/** The kinds that say something under a workload of operations. */
export function reportsOfOperations(reports: readonly ReportKind[] = []): ReportKind[] {
  return reports.filter((kind) => kind !== "sends" && kind !== "views" && kind !== "commits");
}

/** A node has one kind of view or else commits, for each says what a restart makes of it. */
export function clashIn(reports: readonly ReportKind[]): [ReportKind, ReportKind] | undefined {
  const [one, other] = (["views", "partitionable-views", "commits"] as const).filter((kind) => reports.includes(kind));
  return one && other && [one, other];
}
