import { once } from "node:events";
import { readFileSync } from "node:fs";
import { get } from "node:http";
import { constants } from "node:os";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";
import { acknowledgeNow } from "../../libc.js";
import { sendSignal } from "../../process-table.js";

const REDIAL_MS = 5;
const ENDED = "its process ended first";

/** The signal that opens Node's inspector would end most other programs, or mean something else to them. */
export function refuseAllButNode(pid: number, port: number): void {
  const read = (file: string): string => readFileSync(`/proc/${pid}/${file}`, "latin1");
  const caught = BigInt(`0x${/SigCgt:\s*(\w+)/.exec(read("status"))![1]}`);
  const catchesSignal = (caught >> BigInt(constants.signals.SIGUSR1 - 1)) & 1n;
  if (!catchesSignal || !/\/(node(js)?[\d.]*|libnode\.so[\d.]*)$/m.test(read("maps"))) {
    throw new Error("its process is not Node with an inspector. Choose another region");
  }
  // Node would open its default port, where some other program may be listening.
  if (!read("environ").includes(`--inspect-port=127.0.0.1:${port}`)) {
    throw new Error("its command drops NODE_OPTIONS. Pass that variable on to Node");
  }
}

async function findSocketUrl(port: number, signal: AbortSignal): Promise<string | undefined> {
  try {
    const [response] = await once(
      get({ host: "127.0.0.1", port, path: "/json/list", signal, agent: false }),
      "response",
    );
    const [target] = (await json(response)) as { id: string }[];
    return target && `ws://127.0.0.1:${port}/${target.id}`;
  } catch {
    return undefined;
  }
}

/** A session with the V8 inspector of a Node process. */
export class Inspector {
  readonly #socket: WebSocket;
  readonly #pending = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  readonly #handlers = new Map<string, (params: unknown) => void>();
  #calls = 0;

  static async open(pid: number, port: number, signal: AbortSignal): Promise<Inspector> {
    let url = await findSocketUrl(port, signal);
    if (!url) sendSignal(pid, "SIGUSR1");
    while (!url) {
      await sleep(REDIAL_MS, undefined, { signal });
      url = await findSocketUrl(port, signal);
    }
    const inspector = new Inspector(url, signal);
    await once(inspector.#socket, "open", { signal });
    // Node does not exit while a session is open.
    inspector.on("NodeRuntime.waitingForDisconnect", () => inspector.close());
    await inspector.call("NodeRuntime.notifyWhenWaitingForDisconnect", { enabled: true });
    return inspector;
  }

  private constructor(url: string, signal: AbortSignal) {
    signal.addEventListener("abort", () => this.close());
    this.#socket = new WebSocket(url, { perMessageDeflate: false })
      .on("upgrade", ({ socket }) => this.#socket.on("message", () => acknowledgeNow(socket)))
      .on("message", (text) => this.#take(String(text)))
      .on("error", () => {})
      .on("close", () => {
        for (const { reject } of this.#pending.values()) reject(new Error(ENDED));
      });
  }

  get isOpen(): boolean {
    return this.#socket.readyState === WebSocket.OPEN;
  }

  call<Result = unknown>(method: string, params: object = {}): Promise<Result> {
    if (!this.isOpen) return Promise.reject(new Error(ENDED));
    const id = ++this.#calls;
    this.#socket.send(JSON.stringify({ id, method, params }));
    return new Promise((resolve, reject) => this.#pending.set(id, { resolve, reject }));
  }

  /** Replaces the event's handler. */
  on<Params>(event: string, handler: (params: Params) => void): void {
    this.#handlers.set(event, handler as (params: unknown) => void);
  }

  /** Takes the breakpoints away, and lets a paused process go on. */
  close(): void {
    this.#socket.terminate();
  }

  #take(text: string): void {
    let message: { id?: number; method?: string; params?: unknown; result?: unknown; error?: { message: string } };
    try {
      message = JSON.parse(text);
    } catch {
      // A process that an earlier flip has damaged may say anything.
      this.close();
      return;
    }
    const { id = 0, method = "", params, result, error } = message;
    this.#handlers.get(method)?.(params);
    if (error) this.#pending.get(id)?.reject(new Error(`its inspector refused: ${error.message}`));
    else this.#pending.get(id)?.resolve(result);
    this.#pending.delete(id);
  }
}
