import { crc32 } from "node:zlib";
import type { DeliverLine, LineFromNode } from "../../../harness/adapters/node-protocol.js";
import type { Delivery } from "../environment.js";
import type { BlockingOutput } from "./blocking-output.js";

/** Writes the node protocol's lines: the frequent ones of one turn of the event loop together, and all else at once. */
export class LineWriter {
  private pending = "";
  /** What `pending` should be, going by the witnesses. A stack gives one with every delivery or with none. */
  private mirror: string | undefined;

  constructor(private readonly output: BlockingOutput) {}

  write(line: Exclude<LineFromNode, DeliverLine>): void {
    this.flush();
    this.output.write(`${JSON.stringify(line)}\n`);
  }

  writeSoon(line: Exclude<LineFromNode, DeliverLine>): void {
    if (this.pending === "") setImmediate(() => this.flush());
    const text = `${JSON.stringify(line)}\n`;
    this.pending += text;
    if (this.mirror !== undefined) this.mirror += text;
  }

  deliver(id: string, payload: Buffer, witness?: Delivery, group?: string): void {
    if (this.pending === "") setImmediate(() => this.flush());
    if (witness) this.mirror ??= this.pending;
    this.pending += `${JSON.stringify({ type: "deliver", id, crc: crc32(payload), group } satisfies DeliverLine)}\n`;
    if (!witness) return;
    const inGroup = group === undefined ? "" : `,"group":${JSON.stringify(group)}`;
    // Spelled out, so that one damaged routine of the runtime is unlikely to spoil both lines alike.
    this.mirror += `{"type":"deliver","id":${JSON.stringify(witness.id)},"crc":${crc32(witness.payload)}${inGroup}}\n`;
  }

  flush(): void {
    const { pending, mirror } = this;
    this.pending = "";
    this.mirror = undefined;
    this.output.write(pending, mirror);
  }
}
