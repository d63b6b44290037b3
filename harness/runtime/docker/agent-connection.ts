import type { Duplex } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import type { AgentApi, Emit } from "../../agent/agent-api.js";
import { CappedLog } from "../../agent/capped-log.js";
import { now } from "../../agent/clock.js";
import { type AgentLine, type ContainerApi, jsonLines } from "../../agent/container/wire.js";
import { HostError } from "../../errors.js";
import { Demultiplexer } from "./demultiplexer.js";

const CLOCK_SAMPLES = 5;

/** The lane's end of the wire to an agent in a container. */
export class AgentConnection {
  /** Each method is a call over the wire. */
  readonly api: AgentApi & ContainerApi;
  /** Where the agent's events go. Each trial sets it. */
  emit: Emit = () => {};
  readonly #stream: Duplex;
  readonly #pending = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  #calls = 0;
  #loss: HostError | undefined;

  constructor(node: string, stream: Duplex) {
    this.#stream = stream;
    const log = new CappedLog();
    const decoder = new StringDecoder("utf8");
    const lines = jsonLines<AgentLine>((line) => this.#take(line));
    const frames = new Demultiplexer(
      (bytes) => lines.push(decoder.write(bytes)),
      (bytes) => log.append(bytes),
    );
    const lose = (): void => {
      this.#loss ??= new HostError(`the container of ${node} is gone. ${log.ending()}`.trim());
      for (const { reject } of this.#pending.values()) reject(this.#loss);
      this.#pending.clear();
    };
    stream.on("data", (chunk: Buffer) => frames.push(chunk));
    for (const event of ["end", "close", "error"]) stream.on(event, lose);
    const method = (name: string | symbol): unknown =>
      name === "then" ? undefined : (...args: unknown[]) => this.#call(String(name), args);
    this.api = new Proxy({} as AgentApi & ContainerApi, { get: (_, name) => method(name) });
  }

  /** The agent's clock less ours. It is exactly zero on one host, where each reading falls within its round trip. */
  async measureClockOffset(): Promise<number> {
    let [least, most] = [-Infinity, Infinity];
    for (let sample = 0; sample < CLOCK_SAMPLES; sample++) {
      const asked = now();
      const theirs = await this.api.clock();
      [least, most] = [Math.max(least, theirs - now()), Math.min(most, theirs - asked)];
    }
    return least <= 0 && most >= 0 ? 0 : (least + most) / 2;
  }

  /** The agent exits at the end of its input. */
  close(): void {
    this.#stream.destroy();
  }

  #call(method: string, args: unknown[]): Promise<unknown> {
    if (this.#loss) return Promise.reject(this.#loss);
    const call = ++this.#calls;
    // JSON would turn an argument that is left out into null.
    const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
    this.#stream.write(`${JSON.stringify({ call, method, args: given })}\n`);
    return new Promise((resolve, reject) => this.#pending.set(call, { resolve, reject }));
  }

  #take(line: AgentLine): void {
    if (!("reply" in line)) {
      this.emit(line);
      return;
    }
    const waiting = this.#pending.get(line.reply);
    this.#pending.delete(line.reply);
    if (line.error === undefined) waiting?.resolve(line.value);
    else waiting?.reject(new HostError(line.error));
  }
}
