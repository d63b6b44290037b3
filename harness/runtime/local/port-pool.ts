import { randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:net";
import { HostError } from "../../errors.js";
import type { LanePlace } from "../runtime.js";

export const LOOPBACK = "127.0.0.1";

/** Below the ports that the system hands out, so that no outgoing connection takes one before its node binds it. */
const FIRST_PORT = 10_000;
const PORT_COUNT = 22_000;

async function isFree(port: number, transport: "tcp" | "udp"): Promise<boolean> {
  const socket =
    transport === "tcp" ? createServer().listen(port, LOOPBACK) : createSocket("udp4").bind(port, LOOPBACK);
  const free = await once(socket, "listening").then(
    () => true,
    () => false,
  );
  await new Promise<unknown>((resolve) => socket.close(resolve as () => void));
  return free;
}

/** Ports for nodes to listen on. Lanes draw from disjoint sets, since they may share the host's network. */
export class PortPool {
  readonly #lane: LanePlace;
  readonly #size: number;
  #next: number;

  constructor(lane: LanePlace) {
    this.#lane = lane;
    this.#size = Math.floor(PORT_COUNT / lane.count);
    this.#next = randomInt(this.#size);
  }

  async take(transport: "tcp" | "udp"): Promise<number> {
    for (let tries = 0; tries < this.#size; tries++) {
      const port = FIRST_PORT + (this.#next++ % this.#size) * this.#lane.count + this.#lane.index;
      if (await isFree(port, transport)) return port;
    }
    throw new HostError(`no ${transport} port is free on ${LOOPBACK}. Lower --jobs.`);
  }
}
