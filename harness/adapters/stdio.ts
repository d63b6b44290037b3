import type { Readable, Writable } from "node:stream";
import { crc32 } from "node:zlib";
import { now } from "../agent/clock.js";
import type { NodeEvent } from "../history/events.js";
import { isCrc } from "../history/validate-event.js";
import { LineSplitter } from "../input/line-splitter.js";
import { quote, suggest } from "../input/wording.js";
import type { LineFromNode, LineToNode } from "./node-protocol.js";

const MAX_LINE_CHARACTERS = 32 << 20;
const MAX_ID_CHARACTERS = 200;
const MAX_REMARKS_OF_A_KIND = 100;
const LINE_TYPES: LineFromNode["type"][] = ["ready", "deliver", "detected", "role", "counter"];
const MAX_COUNTERS = 100;

export interface StdioPeer {
  node: string;
  stdin: Writable;
  stdout: Readable;
  lineBudget: number;
  emit(event: NodeEvent): void;
  /** Writes to the node's log. */
  remark(text: string): void;
}

/** The harness's end of the node protocol, for one process. It trusts nothing that the process prints. */
export class StdioAdapter {
  /** The latest value of each counter that the process reports. */
  readonly counters = new Map<string, number>();
  readonly #peer: StdioPeer;
  /** Lines that wait for the node to read on. They are made only then, so a node that never does costs little. */
  #backlog: (() => LineToNode)[] = [];
  #backlogStart = 0;
  #linesRead = 0;
  readonly #remarks = { garbage: 0, detected: 0, unknown: 0 };
  #readAt = 0;
  #ready = false;
  #role: string | null = null;
  #flooded = false;

  constructor(peer: StdioPeer) {
    this.#peer = peer;
    const lines = new LineSplitter(
      MAX_LINE_CHARACTERS,
      (line) => this.#take(line),
      (start) => this.#giveUp(`flooded its stdout with a line of over 32 MiB that begins ${quote(start, 40)}.`),
    );
    peer.stdout.setEncoding("utf8").on("data", (text: string) => {
      this.#readAt = now();
      lines.push(text);
    });
    peer.stdin.on("drain", () => this.#writeBacklog());
    // A node that closes its stdin is judged by what it then fails to deliver.
    peer.stdin.on("error", () => {});
  }

  get ready(): boolean {
    return this.#ready;
  }

  get hasStoppedReading(): boolean {
    const { stdin } = this.#peer;
    return stdin.destroyed || stdin.writableLength > 0;
  }

  send(line: () => LineToNode): void {
    this.#backlog.push(line);
    this.#writeBacklog();
  }

  /** The lines that `sendAll` sends share a system call. */
  inOneWrite(sendAll: () => void): void {
    this.#peer.stdin.cork();
    sendAll();
    this.#peer.stdin.uncork();
  }

  #writeBacklog(): void {
    const { stdin } = this.#peer;
    while (this.#backlogStart < this.#backlog.length && stdin.writable && !stdin.writableNeedDrain) {
      stdin.write(`${JSON.stringify(this.#backlog[this.#backlogStart++]!())}\n`);
    }
    if (this.#backlogStart < this.#backlog.length) return;
    this.#backlog = [];
    this.#backlogStart = 0;
  }

  #take(line: string): void {
    const { lineBudget } = this.#peer;
    if (this.#flooded) return;
    if (++this.#linesRead > lineBudget) {
      this.#giveUp(`flooded its stdout with over ${lineBudget} lines, far more than the load explains.`);
      return;
    }
    if (line.trim() === "") return;
    const problem = this.#interpret(line);
    if (problem === undefined || ++this.#remarks.garbage > MAX_REMARKS_OF_A_KIND) return;
    this.#peer.remark(`on stdout: ${quote(line, 400)}`);
    this.#garbage(`printed ${quote(line)} on stdout, ${problem}`);
  }

  /** Emits the line's event, or returns what is wrong with the line. */
  #interpret(line: string): string | undefined {
    let fields: Record<string, unknown> | null = null;
    try {
      fields = JSON.parse(line);
    } catch {
      return "which is not JSON. Stdout is for the node protocol alone; logs belong on stderr.";
    }
    if (typeof fields?.type !== "string") return 'which is not an object with a "type".';
    const { node, emit } = this.#peer;
    const t = this.#readAt;
    if (fields.type === "deliver") {
      const crc = typeof fields.payload === "string" ? crc32(fields.payload) : fields.crc;
      if (typeof fields.id !== "string") return 'a delivery without a string "id".';
      if (!isCrc(crc)) return 'a delivery with neither a string "payload" nor an unsigned 32-bit "crc".';
      emit({ t, node, type: "deliver", id: fields.id.slice(0, MAX_ID_CHARACTERS), crc });
    } else if (fields.type === "ready") {
      if (!this.#ready) emit({ t, node, type: "ready" });
      this.#ready = true;
    } else if (fields.type === "detected") {
      const reason = typeof fields.reason === "string" ? fields.reason.slice(0, 400) : "";
      if (++this.#remarks.detected <= MAX_REMARKS_OF_A_KIND) emit({ t, node, type: "detected", reason });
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
    } else if (++this.#remarks.unknown === 1) {
      const reason = `printed the unknown type ${quote(fields.type)}, which is ignored. ${suggest(fields.type, LINE_TYPES)}`;
      emit({ t, node, type: "note", reason });
    }
    return undefined;
  }

  #garbage(reason: string): void {
    this.#peer.emit({ t: this.#readAt, node: this.#peer.node, type: "garbage", reason });
  }

  /** Reading no further makes the flooding process block, which protects the other nodes' timings. */
  #giveUp(reason: string): void {
    if (this.#flooded) return;
    this.#flooded = true;
    this.#peer.stdout.pause();
    this.#garbage(reason);
  }
}
