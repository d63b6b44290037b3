import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { createInterface } from "node:readline";
import type { LineFromNode, LineToNode, PortAddresses } from "../../../harness/adapters/node-protocol.js";

/** Free loopback ports for each node. All are held until the last is found, so none is given out twice. */
export async function freeAddresses(nodes: string[]): Promise<Record<string, PortAddresses>> {
  const held = nodes.map(() => ({
    tcp: createServer().listen(0, "127.0.0.1"),
    udp: createSocket("udp4").bind(0, "127.0.0.1"),
  }));
  const sockets = held.flatMap(({ tcp, udp }) => [tcp, udp]);
  await Promise.all(sockets.map((socket) => once(socket, "listening")));
  const addresses = held.map(({ tcp, udp }) => ({
    peer: `127.0.0.1:${(tcp.address() as AddressInfo).port}`,
    heartbeat: `127.0.0.1:${udp.address().port}`,
  }));
  await Promise.all(sockets.map((socket) => once(socket.close(), "close")));
  return Object.fromEntries(nodes.map((node, index) => [node, addresses[index]!]));
}

/** A bundled stack in a process of its own. */
export class RealNode {
  readonly process: ChildProcessWithoutNullStreams;
  readonly lines: LineFromNode[] = [];
  readonly exitCode: Promise<number | null>;
  stderr = "";
  private onLine = () => {};

  constructor(bundle: string) {
    this.process = spawn(process.execPath, [bundle], { env: {} });
    this.exitCode = once(this.process, "close").then(([code]) => code);
    this.process.stderr.on("data", (chunk) => {
      this.stderr += chunk;
    });
    createInterface(this.process.stdout).on("line", (line) => {
      this.lines.push(JSON.parse(line));
      this.onLine();
    });
  }

  send(line: LineToNode): void {
    this.process.stdin.write(`${JSON.stringify(line)}\n`);
  }

  linesOf(type: LineFromNode["type"]): LineFromNode[] {
    return this.lines.filter((line) => line.type === type);
  }

  /** Waits until the node has printed this many lines of the type. */
  printed(type: LineFromNode["type"], count = 1): Promise<void> {
    return new Promise((resolve, reject) => {
      this.onLine = () => {
        if (this.linesOf(type).length >= count) resolve();
      };
      this.onLine();
      this.exitCode.then((code) => reject(new Error(`the node exited with ${code}: ${this.stderr}`)));
    });
  }
}
