import { createSocket, type RemoteInfo, type Socket } from "node:dgram";
import { once } from "node:events";
import { now, setAlarm } from "../clock.js";
import type { Direction } from "./outbound.js";
import { type Endpoint, formatEndpoint, type Relay, type Route } from "./relay.js";

const MAX_CLIENTS = 256;
/** Like a router's queue, the tap drops what does not fit. */
const MAX_DELAYED = 10_000;
const RECEIVE_BUFFER_BYTES = 4 << 20;

function openSocket(host: string | undefined): Socket {
  // UDP promises nothing, so a failed send is just a lost datagram.
  return createSocket({ type: "udp4", recvBufferSize: RECEIVE_BUFFER_BYTES })
    .on("error", () => {})
    .bind(0, host);
}

/** Takes datagrams in a node's stead, and carries replies back as a NAT would. */
export class UdpRelay implements Relay {
  readonly #route: Route;
  readonly #socket: Socket;
  readonly #upstreams = new Map<string, Socket>();
  readonly #delayed = new Set<() => void>();
  #mirror: UdpRelay | undefined;

  static async open(route: Route): Promise<UdpRelay> {
    const relay = new UdpRelay(route);
    await once(relay.#socket, "listening");
    return relay;
  }

  private constructor(route: Route) {
    this.#route = route;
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
    for (const cancel of this.#delayed) cancel();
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

  #carry(datagram: Buffer, { rules, to }: Direction, socket: Socket, receiver: Endpoint): void {
    if (rules?.isCut(to)) {
      rules.countBlocked(to, datagram.length);
      return;
    }
    const { bytes, delayMs } = rules?.route(datagram, to, this.#route.port) ?? { bytes: datagram, delayMs: 0 };
    const send = (): void => {
      try {
        socket.send(bytes, receiver.port, receiver.host);
      } catch {
        // The socket has made way for a newer client's.
      }
    };
    if (delayMs === 0) send();
    else if (this.#delayed.size < MAX_DELAYED) {
      const cancel = setAlarm(now() + delayMs, () => {
        this.#delayed.delete(cancel);
        send();
      });
      this.#delayed.add(cancel);
    }
  }
}
