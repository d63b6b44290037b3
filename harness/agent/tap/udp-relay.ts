import { createSocket, type RemoteInfo, type Socket } from "node:dgram";
import { once } from "node:events";
import { DelayedDatagrams } from "./delayed-datagrams.js";
import { MessagePath } from "./message-path.js";
import type { Direction } from "./outbound.js";
import { type Endpoint, formatEndpoint, type Relay, type Route } from "./relay.js";

const MAX_CLIENTS = 256;
const RECEIVE_BUFFER_BYTES = 4 << 20;

function openSocket(host: string | undefined): Socket {
  // UDP promises nothing, so a failed send is just a lost datagram.
  return createSocket({ type: "udp4", recvBufferSize: RECEIVE_BUFFER_BYTES })
    .on("error", () => {})
    .bind(0, host);
}

function send(datagram: Buffer, socket: Socket, { host, port }: Endpoint): void {
  try {
    socket.send(datagram, port, host);
  } catch {
    // The socket has made way for a newer client's.
  }
}

function crosses(datagram: Buffer, { rules, to }: Direction): boolean {
  if (!rules?.isCut(to)) return true;
  rules.countBlocked(to, datagram.length);
  return false;
}

/** Takes datagrams in a node's stead, and carries replies back as a NAT would. */
export class UdpRelay implements Relay {
  readonly #route: Route;
  readonly #socket: Socket;
  readonly #upstreams = new Map<string, Socket>();
  readonly #delayed = new DelayedDatagrams();
  readonly #paths = new Map<Direction, MessagePath>();
  readonly #unwatch: (() => void)[] = [];
  #closed = false;
  #mirror: UdpRelay | undefined;

  static async open(route: Route): Promise<UdpRelay> {
    const relay = new UdpRelay(route);
    await once(relay.#socket, "listening");
    return relay;
  }

  private constructor(route: Route) {
    this.#route = route;
    for (const direction of [route.forward, route.backward]) {
      if (!direction.rules) continue;
      const path = new MessagePath(direction.rules, direction.to, route.port);
      this.#paths.set(direction, path);
      const onFaultEnded = (): void => {
        path.onFaultEnded();
        this.#delayed.reschedule();
      };
      this.#unwatch.push(direction.rules.watch(onFaultEnded));
    }
    this.#socket = openSocket(route.listenHost).on("message", (datagram, client) => {
      this.#carry(datagram, route.forward, this.#upstreamFor(client), route.target);
    });
  }

  get listenPort(): number {
    return this.#socket.address().port;
  }

  /**
   * Joins the relays for the two ways between two nodes. What a node sends from its own port then leaves through the
   * other relay's, so the receiver sees the very address by which it knows the sender.
   */
  static pair(one: UdpRelay, other: UdpRelay): void {
    one.#mirror = other;
    other.#mirror = one;
  }

  close(): void {
    this.#closed = true;
    for (const unwatch of this.#unwatch) unwatch();
    for (const path of this.#paths.values()) path.close();
    this.#delayed.clear();
    for (const socket of [this.#socket, ...this.#upstreams.values()]) socket.close();
  }

  #upstreamFor({ address, port }: RemoteInfo): Socket {
    const mirror = this.#mirror;
    if (mirror && mirror.#route.target.port === port) return mirror.#socket;
    const client = { host: address, port };
    const known = this.#upstreams.get(formatEndpoint(client));
    if (known) return known;
    if (this.#upstreams.size === MAX_CLIENTS) {
      const [oldestKey, oldest] = this.#upstreams.entries().next().value!;
      oldest.close();
      this.#upstreams.delete(oldestKey);
    }
    const upstream = openSocket(this.#route.sourceHost).on("message", (reply) => {
      this.#carry(reply, this.#route.backward, this.#socket, client);
    });
    this.#upstreams.set(formatEndpoint(client), upstream);
    return upstream;
  }

  #carry(datagram: Buffer, direction: Direction, socket: Socket, receiver: Endpoint): void {
    direction.rules?.traffic.count(datagram, this.#route.port);
    const path = this.#paths.get(direction);
    if (!path || path.isIdle) {
      if (crosses(datagram, direction)) send(datagram, socket, receiver);
      return;
    }
    if (direction.rules!.gate.isFull) return;
    path.message(datagram, {
      admits: () => !this.#closed && crosses(datagram, direction),
      send: (transit) =>
        this.#delayed.add(transit, () => {
          for (let time = 0; time < transit.times; time++) send(transit.bytes, socket, receiver);
        }),
    });
  }
}
