import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describeMembers } from "../../checks/groups/view-sequence.js";
import { describeOperation, describeValue } from "../../checks/linearizability/describe-operation.js";
import type { FaultEvent, HistoryEvent, NodeEvent } from "../../history/events.js";
import { historyOf } from "../../history/history.js";
import type { Operation } from "../../history/operation.js";
import { isDeclared } from "../../history/progress-fields.js";
import { LineSplitter } from "../../input/line-splitter.js";
import { readTextPieces } from "../../input/text-file.js";
import { count } from "../../input/wording.js";
import type { TrialResult } from "../../trial/trial-result.js";
import type { OperationBar } from "../charts/chart.js";
import type { Table } from "../tables.js";
import type { Inquest, TimelineEntry } from "./page-data.js";

const NEIGHBOURS = 3;
const MAX_LANDMARKS = 12;
const MAX_FAULT_EVENTS = 16;
const LOG_CHARACTERS = 1500;
const MAX_LINE_CHARACTERS = 32 << 20;
const SHOWN_TYPES = ["broadcast", "deliver", "invoke", "complete", "crash", "restart", "role", "detected", "garbage"];

function readEvents(path: string): HistoryEvent[] {
  const events: HistoryEvent[] = [];
  const take = (line: string): void => {
    try {
      events.push({ ...JSON.parse(line) });
    } catch {
      // The verdict is in result.json. A history that was cut short still shows what it has.
    }
  };
  const lines = new LineSplitter(MAX_LINE_CHARACTERS, take, () => {});
  if (existsSync(path)) for (const piece of readTextPieces(path)) lines.push(piece);
  return events;
}

function operationsOf(events: HistoryEvent[]): Map<string, Operation> {
  const history = historyOf(events.filter(({ type }) => type === "invoke" || type === "complete"));
  return new Map(history.operations.map((operation) => [operation.id, operation]));
}

function labelOf(operation: Operation): string {
  const key = operation.key === undefined ? "" : `, key ${describeValue(operation.key)}`;
  return `${operation.id}${key}: ${describeOperation(operation)}`;
}

function barOf(operation: Operation): OperationBar {
  const { outcome, invokedAt, completedAt } = operation;
  return {
    label: labelOf(operation),
    outcome,
    fromMs: invokedAt,
    toMs: outcome === "unknown" ? undefined : completedAt,
  };
}

function describe(
  event: NodeEvent,
  sentCrc: Map<string, number | undefined>,
  operations: Map<string, Operation>,
): string {
  if (event.type === "invoke") return `invoke ${labelOf({ ...operations.get(event.id)!, outcome: "unknown" })}`;
  if (event.type === "complete") {
    const reason = event.reason ? ` (${event.reason.slice(0, 160)})` : "";
    return `${event.outcome} ${labelOf(operations.get(event.id)!)}${reason}`;
  }
  if (event.type === "broadcast") return `broadcast ${event.id}`;
  if (event.type === "deliver") {
    const oddity = sentCrc.has(event.id)
      ? sentCrc.get(event.id) !== event.crc && ", with another payload"
      : ", which nobody broadcast";
    return `deliver ${event.id}${oddity || ""}`;
  }
  if (event.type === "crash") return `${event.injected ? "killed" : "died"}: ${event.signal ?? `code ${event.code}`}`;
  if (event.type === "role") return `role: ${event.role ?? "none"}`;
  if (event.type === "view") return `view ${event.view}: ${describeMembers(event.members)}`;
  const inGroup = "group" in event && event.group ? ` in ${event.group}` : "";
  if (event.type === "install") return `view ${event.view}${inGroup}: ${describeMembers(event.members)}`;
  if (event.type === "execute") return `execute ${event.id}`;
  if (event.type === "late") return `late ${event.outcome} ${event.id}`;
  if (event.type === "record") return `${event.kind}: ${JSON.stringify(event.data ?? null).slice(0, 160)}`;
  if (event.type === "request") return `asks to ${event.change} ${event.member}`;
  if (event.type === "join" || event.type === "leave")
    return `told to ${event.type}${event.group ? ` ${event.group}` : ""}`;
  if (event.type === "sent") return `sent ${event.id}`;
  if ("number" in event) return `${event.type} ${event.number}`;
  return "reason" in event ? `${event.type}: ${event.reason.slice(0, 160)}` : event.type;
}

function isLandmark(event: NodeEvent): boolean {
  return !("id" in event) && event.type !== "checkpoint" && event.type !== "commit" && event.type !== "record";
}

/** The node's key events and landmarks, and its events around those, around the focus and at its end. */
function timelineOf(
  events: NodeEvent[],
  ids: string[],
  focusAt: number,
  text: (event: NodeEvent) => string,
): TimelineEntry[] {
  const isKey = (event: NodeEvent): boolean =>
    "id" in event ? ids.includes(event.id) : event.type === "crash" && !event.injected;
  const positions = (test: (event: NodeEvent) => boolean): number[] =>
    events.flatMap((event, at) => (test(event) ? at : [])).slice(0, MAX_LANDMARKS);
  const keys = positions(isKey);
  const centres = keys.length > 0 ? keys : [events.findLastIndex(({ t }) => t <= focusAt)];
  const around = centres.flatMap((at) =>
    Array.from({ length: 2 * NEIGHBOURS + 1 }, (_, step) => at - NEIGHBOURS + step),
  );
  const shown = [...new Set([...around, ...positions(isLandmark), events.length - 1])]
    .filter((at) => events[at])
    .sort((a, b) => a - b);
  return shown.flatMap((at, index): TimelineEntry[] => {
    const skipped = at - (shown[index - 1] ?? -1) - 1;
    const entry = { t: events[at]!.t, text: text(events[at]!), isKey: isKey(events[at]!) || undefined };
    return skipped > 0 ? [{ text: `… ${count(skipped, "event")}` }, entry] : [entry];
  });
}

function undelivered(events: NodeEvent[], ids: string[]): TimelineEntry[] {
  const missing = ids.filter((id) => !events.some((event) => event.type === "deliver" && event.id === id));
  return missing.map((id) => ({ text: `never delivered ${id}`, isKey: true }));
}

function evidenceTable(faults: FaultEvent[], types: string[]): Table {
  // Of a run of flips, the last ones are the likeliest cause.
  const hidden = faults.length - MAX_FAULT_EVENTS;
  const shown =
    hidden > 0 ? [...faults.slice(0, MAX_FAULT_EVENTS / 4), ...faults.slice(-MAX_FAULT_EVENTS * 0.75)] : faults;
  const rows = shown.map(({ t, fault, phase, node = "", evidence = {} }) => [
    t.toFixed(1),
    types[fault] ?? "fault",
    phase,
    node,
    Object.entries(evidence)
      .map(([key, value]) => `${key}: ${String(value).slice(0, 200)}`)
      .join(", "),
  ]);
  const notes = hidden > 0 ? [`${count(hidden, "more event is", "more events are")} in the history.`] : [];
  return { header: ["ms", "fault", "phase", "node", "evidence"], rows, numeric: [0], notes };
}

/** `folder` is the trial's own. */
export function inquestOf(trial: TrialResult, folder: string): Inquest {
  const events = readEvents(join(folder, "history.jsonl"));
  const header = events.find((event) => event.type === "header");
  const ofNodes = events.filter(
    (event): event is NodeEvent => SHOWN_TYPES.includes(event.type) || isDeclared(event.type, header?.reports),
  );
  const ids = [...new Set(trial.violations.flatMap((violation) => violation.ids))];
  const sentCrc = new Map(
    ofNodes.flatMap((event) => (event.type === "broadcast" ? [[event.id, event.crc] as const] : [])),
  );
  const operations = operationsOf(events);
  const focus =
    ofNodes.findLast((event) => "id" in event && ids.includes(event.id)) ??
    ofNodes.find(({ type }) => type === "crash" || type === "garbage");
  const nodes = (header?.nodes ?? []).filter((node) => /^\w+$/.test(node));
  const timelines = nodes.map((node) => {
    const own = ofNodes.filter((event) => event.node === node);
    const entries = timelineOf(own, ids, focus?.t ?? Infinity, (event) => describe(event, sentCrc, operations));
    return [node, [...entries, ...(header?.service ? [] : undelivered(own, ids))]];
  });
  const logs = nodes.flatMap((node) => {
    const path = join(folder, `${node}.log`);
    const log = existsSync(path) ? readFileSync(path, "utf8").trimEnd() : "";
    return log ? [[node, log.length > LOG_CHARACTERS ? `…${log.slice(-LOG_CHARACTERS)}` : log]] : [];
  });
  return {
    violations: trial.violations.map(({ property, message }) => `${property}: ${message}`),
    counterexamples: trial.violations.flatMap(({ property, ids: named }) => {
      const bars = named
        .slice(0, MAX_LANDMARKS)
        .flatMap((id) => (operations.has(id) ? barOf(operations.get(id)!) : []));
      return bars.length > 0 ? { property, bars } : [];
    }),
    timelines: Object.fromEntries(timelines),
    evidence: evidenceTable(
      events.filter((event) => event.type === "fault"),
      header?.faults?.map(({ type }) => type) ?? [],
    ),
    logs: Object.fromEntries(logs),
  };
}
