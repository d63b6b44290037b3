import { crc32 } from "node:zlib";
import { groupOf, type ReportKind } from "../history/events.js";
import { flawIn, isDeclared, kindOf, progressEventOf } from "../history/progress-fields.js";
import { isCrc } from "../history/validate-event.js";
import { quote, suggest } from "../input/wording.js";
import { type Adapter, type Attachment, type Ending, endingOf } from "./adapter.js";
import { NOT_JSON, readProtocolLines, whyNotReading } from "./json-lines.js";
import type { ClockLine, LineFromNode, LineToNode, Request } from "./node-protocol.js";

const MAX_ID_CHARACTERS = 200;
const MAX_DETECTIONS = 100;
const LINE_TYPES: LineFromNode["type"][] = ["ready", "deliver", "complete", "detected", "role", "counter"];
const MAX_COUNTERS = 100;
const MADE_BY_THE_HARNESS = ["join", "leave", "late"];

function whyIgnored(type: string, reports: ReportKind[] | undefined): string {
  const kind = kindOf(type);
  const known = LINE_TYPES.filter((other) => other !== type);
  const cure = kind && !reports?.includes(kind) ? `List ${kind} under the manifest's reports.` : suggest(type, known);
  return `printed the unknown type ${quote(type)}, which is ignored. ${cure}`;
}

export interface StdioSetup {
  type: "stdio";
  /** The most lines that one process may print on stdout before that is a flood. */
  lineBudget: number;
  reports?: ReportKind[];
}

/** The node protocol, spoken over a process's stdin and stdout. */
export class StdioAdapter implements Adapter {
  readonly counters = new Map<string, number>();
  readonly #process: Attachment;
  /** Lines that wait for the node to read on. They are made only then, so a node that never does costs little. */
  #backlog: (() => LineToNode)[] = [];
  #backlogStart = 0;
  /** Undefined until the first operation. */
  #underWay: Map<string, (ending: Ending) => void> | undefined;
  readonly #remarks = { detected: 0, unknown: 0 };
  readonly #reports: ReportKind[] | undefined;
  /** The groups that the node is in, by its own last word. The one group has no name. */
  readonly #memberOf = new Set<string | undefined>();
  #misbehaviour: { as: string; onActed(t: number): void }[] = [];
  /** One for each `clock` line that is yet to be answered. */
  readonly #clockReaders: ((answer: { reading: number; t: number }) => void)[] = [];
  #ready = false;
  #role: string | null = null;

  constructor(process: Attachment, { lineBudget, reports }: StdioSetup) {
    const { node, members, incarnation } = process.init;
    this.#process = process;
    this.#reports = reports;
    const isInFirstView = !members || (incarnation === 1 && members.includes(node));
    if (isInFirstView && !reports?.includes("partitionable-views")) this.#memberOf.add(undefined);
    readProtocolLines(process, lineBudget, (line, t) => this.#interpret(line, t));
    process.stdin.on("drain", () => this.#writeBacklog());
    this.send(() => ({ type: "init", ...process.init }));
  }

  get ready(): boolean {
    return this.#ready;
  }

  /** In a fixed group, always. */
  isMember(group?: string): boolean {
    return this.#memberOf.has(group);
  }

  get lastWords(): string | undefined {
    return whyNotReading(this.#process);
  }

  send(line: () => LineToNode): void {
    this.#backlog.push(line);
    this.#writeBacklog();
  }

  invoke(request: Request, _client: number, end: (ending: Ending) => void): () => void {
    this.#underWay ??= new Map();
    this.#underWay.set(request.id, end);
    this.send(() => ({ type: "invoke", ...request }));
    return () => this.#underWay!.delete(request.id);
  }

  /** Resolves to the node's reading and the time at which it came, or to nothing if that takes too long. */
  setClock(line: ClockLine, patienceMs: number): Promise<{ reading: number; t: number } | undefined> {
    this.send(() => line);
    return new Promise((resolve) => {
      this.#clockReaders.push(resolve);
      setTimeout(resolve, patienceMs, undefined).unref();
    });
  }

  /** `onActed` gets the time at which the node first says that it has acted so. */
  misbehave(as: string | null, onActed?: (t: number) => void): void {
    if (as !== null && onActed) this.#misbehaviour.push({ as, onActed });
    this.send(() => ({ type: "misbehave", as }));
  }

  /** The lines that `sendAll` sends share a system call. */
  inOneWrite(sendAll: () => void): void {
    this.#process.stdin.cork();
    sendAll();
    this.#process.stdin.uncork();
  }

  #writeBacklog(): void {
    const { stdin } = this.#process;
    while (this.#backlogStart < this.#backlog.length && stdin.writable && !stdin.writableNeedDrain) {
      stdin.write(`${JSON.stringify(this.#backlog[this.#backlogStart++]!())}\n`);
    }
    if (this.#backlogStart < this.#backlog.length) return;
    this.#backlog = [];
    this.#backlogStart = 0;
  }

  /** Emits the line's event, or returns what is wrong with the line. */
  #interpret(line: string, t: number): string | undefined {
    let fields: Record<string, unknown> | null = null;
    try {
      fields = JSON.parse(line);
    } catch {
      return NOT_JSON;
    }
    if (typeof fields?.type !== "string") return 'which is not an object with a "type".';
    const { init, emit } = this.#process;
    const { node } = init;
    if (fields.type === "deliver") {
      const crc = typeof fields.payload === "string" ? crc32(fields.payload) : fields.crc;
      if (typeof fields.id !== "string") return 'a delivery without a string "id".';
      if (!isCrc(crc)) return 'a delivery with neither a string "payload" nor an unsigned 32-bit "crc".';
      const id = fields.id.slice(0, MAX_ID_CHARACTERS);
      if (!init.groups || fields.group === undefined) emit({ t, node, type: "deliver", id, crc });
      else if (typeof fields.group !== "string") return 'a delivery whose "group" is no string.';
      else emit({ t, node, type: "deliver", id, crc, group: fields.group.slice(0, MAX_ID_CHARACTERS) });
    } else if (fields.type === "complete" && this.#underWay) {
      const ending = endingOf(fields);
      if (typeof fields.id !== "string") return 'a completion without a string "id".';
      if (typeof ending === "string") return ending;
      // One that comes after its timeout stays unknown.
      const end = this.#underWay.get(fields.id);
      if (end) end(ending);
      else if (isDeclared("late", this.#reports))
        emit({ t, node, type: "late", id: fields.id.slice(0, MAX_ID_CHARACTERS), ...ending });
    } else if (fields.type === "clock" && this.#clockReaders.length > 0) {
      if (typeof fields.reading !== "number") return 'a clock line without a number "reading".';
      this.#clockReaders.shift()!({ reading: fields.reading, t });
    } else if (fields.type === "misbehave" && this.#misbehaviour.length > 0) {
      const { as } = fields;
      for (const order of this.#misbehaviour) if (order.as === as) order.onActed(t);
      this.#misbehaviour = this.#misbehaviour.filter((order) => order.as !== as);
    } else if (fields.type === "ready") {
      if (!this.#ready) emit({ t, node, type: "ready" });
      this.#ready = true;
    } else if (fields.type === "detected") {
      const reason = typeof fields.reason === "string" ? fields.reason.slice(0, 400) : "";
      if (++this.#remarks.detected <= MAX_DETECTIONS) emit({ t, node, type: "detected", reason });
    } else if (fields.type === "role") {
      if (typeof fields.role !== "string" && fields.role !== null)
        return 'a role line whose "role" is no string or null.';
      const role = fields.role?.slice(0, MAX_ID_CHARACTERS) ?? null;
      if (role !== this.#role) emit({ t, node, type: "role", role });
      this.#role = role;
    } else if (fields.type === "counter") {
      const { name, value } = fields;
      if (typeof name !== "string" || typeof value !== "number" || !Number.isFinite(value))
        return 'a counter without a string "name" and a number "value".';
      const key = name.slice(0, MAX_ID_CHARACTERS);
      if (this.counters.size < MAX_COUNTERS || this.counters.has(key)) this.counters.set(key, value);
    } else if (isDeclared(fields.type, this.#reports) && !MADE_BY_THE_HARNESS.includes(fields.type)) {
      const flaw = flawIn(fields, init);
      if (flaw)
        return `${/^[aeiou]/.test(fields.type) ? "an" : "a"} ${fields.type} line whose "${flaw[0]}" is not ${flaw[1]}.`;
      const event = progressEventOf(fields, t, node);
      if ("members" in event) this.#memberOf[event.members.includes(node) ? "add" : "delete"](groupOf(event));
      emit("id" in event ? { ...event, id: event.id.slice(0, MAX_ID_CHARACTERS) } : event);
    } else if (++this.#remarks.unknown === 1) {
      emit({ t, node, type: "note", reason: whyIgnored(fields.type, this.#reports) });
    }
    return undefined;
  }
}
