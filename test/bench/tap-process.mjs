// An echo server, or an idle tap in front of a port, in a process of its own. It prints its port.
// Usage: tap-process.mjs [TARGET_PORT]
import { once } from "node:events";
import { createServer } from "node:net";
import { Outbound } from "../../dist/harness/agent/tap/outbound.js";
import { TcpRelay } from "../../dist/harness/agent/tap/tcp-relay.js";

const host = "127.0.0.1";

async function echo() {
  const server = createServer({ noDelay: true }, (socket) => socket.on("error", () => {}).pipe(socket));
  await once(server.listen(0, host), "listening");
  return server.address().port;
}

async function tap(port) {
  const relay = await TcpRelay.open({
    port: { name: "peer", transport: "tcp", framing: { type: "length-prefix", width: 4, endian: "big" } },
    listenHost: host,
    target: { host, port },
    forward: { rules: new Outbound("a", () => {}), to: "b" },
    backward: { rules: new Outbound("b", () => {}), to: "a" },
  });
  return relay.listenPort;
}

console.log(await (process.argv[2] ? tap(Number(process.argv[2])) : echo()));
process.stdin.resume().on("end", () => process.exit());
