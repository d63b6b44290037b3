import { crc32 } from "node:zlib";
import type { Json, Request } from "../../harness/adapters/node-protocol.js";
import type { Environment } from "./environment.js";

/** The method that the workload `calls` invokes, at one server. */
export class CallServer {
  private executed = 0;

  constructor(private readonly env: Pick<Environment, "report">) {}

  /** The execution is on record before this returns, and so before any reply can leave. */
  execute({ id, f, value }: Request): Json {
    this.executed++;
    const checksum = crc32(String(value));
    const result = f === "numbered-call" ? [checksum, this.executed] : checksum;
    this.env.report({ type: "execute", id, result });
    return result;
  }
}
