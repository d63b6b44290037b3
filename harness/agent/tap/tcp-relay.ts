import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Server, type Socket } from "node:net";
import type { Relay, Route } from "./relay.js";
import { StreamPipe } from "./stream-pipe.js";

const REDIAL_MS = 5;
const SOCKET_OPTIONS = { allowHalfOpen: true, noDelay: true };

/** Accepts connections in a node's stead, and carries each through the rules of both its directions. */
export class TcpRelay implements Relay {
  readonly #route: Route;
  readonly #server: Server;
  readonly #sockets = new Set<Socket>();
  #targetWasReached = false;

  static async open(route: Route): Promise<TcpRelay> {
    const relay = new TcpRelay(route);
    await once(relay.#server.listen(0, route.listenHost), "listening");
    return relay;
  }

  private constructor(route: Route) {
    this.#route = route;
    this.#server = createServer({ ...SOCKET_OPTIONS, pauseOnConnect: true }, (client) => {
      this.#track(client);
      this.#dialWhenOpen(client);
    });
  }

  get listenPort(): number {
    return (this.#server.address() as AddressInfo).port;
  }

  close(): void {
    this.#server.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  #track(socket: Socket): void {
    this.#sockets.add(socket);
    // An error closes the socket, and the pipes pass that on.
    socket.on("error", () => {}).on("close", () => this.#sockets.delete(socket));
  }

  /** A handshake needs both directions. */
  #dialWhenOpen(client: Socket): void {
    if (client.destroyed) return;
    const cut = [this.#route.forward, this.#route.backward].find(({ rules, to }) => rules?.isCut(to));
    if (!cut?.rules) {
      this.#dial(client);
      return;
    }
    cut.rules.countBlocked(cut.to, 0);
    const unwatch = cut.rules.watch(() => {
      unwatch();
      this.#dialWhenOpen(client);
    });
  }

  #dial(client: Socket): void {
    const { target, sourceHost, forward, backward, port } = this.#route;
    const upstream = connect({ ...SOCKET_OPTIONS, ...target, localAddress: sourceHost });
    this.#track(upstream);
    const onRefusal = (): void => {
      // Without the tap, dialling a node that is still starting is refused and tried again. Here the dial has already
      // succeeded, and a stack need not expect it to break, so the relay does the trying.
      if (this.#targetWasReached) client.resetAndDestroy();
      else setTimeout(() => this.#dialWhenOpen(client), REDIAL_MS);
    };
    upstream.once("error", onRefusal).once("connect", () => {
      upstream.off("error", onRefusal);
      this.#targetWasReached = true;
      if (client.destroyed) {
        upstream.destroy();
        return;
      }
      new StreamPipe(client, upstream, forward, port);
      new StreamPipe(upstream, client, backward, port);
      client.resume();
    });
  }
}
