import { DatagramPort } from "../../kit/datagram-port.js";
import { codecFor } from "../../kit/wire/codec.js";
import type { GroupService } from "../../relacs/group-service.js";
import type { ClientContext } from "./context.js";
import { type Datagram, datagrams } from "./messages.js";
import { type Replicated, Server } from "./server.js";
import { type Directory, Stub } from "./stub.js";

export const datagramCodec = codecFor(datagrams);

/** What a node has of one object group: a stub, perhaps a server, and the UDP port of the group's name for both. */
export class Endpoint {
  readonly stub: Stub;
  private readonly context: ClientContext;
  private server: Server | undefined;

  constructor(
    private readonly name: string,
    basis: Omit<ClientContext, "send">,
    directory: Directory,
  ) {
    const port = new DatagramPort<Datagram>(basis.env, name, datagramCodec, (message) =>
      message.type === "reply" ? this.stub.onReply(message) : this.server?.onDatagram(message),
    );
    this.context = { ...basis, send: (to, message) => port.send(to, message) };
    this.stub = new Stub(this.context, directory);
  }

  serve(site: GroupService, object: Replicated): Server {
    this.server = new Server(this.context, site, this.name, object);
    return this.server;
  }
}
