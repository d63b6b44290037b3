import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { Outbound } from "../../harness/agent/tap/outbound.js";
import { TcpRelay } from "../../harness/agent/tap/tcp-relay.js";
import { UdpRelay } from "../../harness/agent/tap/udp-relay.js";

export const HOST = "127.0.0.1";

/** Lets the event loop turn until the condition holds. The test's time limit ends a wait in vain. */
export async function until(condition) {
  let over = false;
  onTestFinished(() => {
    over = true;
  });
  while (!over && !condition()) await nextTurn();
}

/** The rules of a dialler a and a listener b, with the evidence that they emit. */
export function twoNodes() {
  const events = [];
  const [a, b] = ["a", "b"].map((node) => new Outbound(node, (event) => events.push(event)));
  const route = (port, target, [from, to] = [a, b]) => ({
    port: { name: "peer", ...port },
    listenHost: HOST,
    target: { host: HOST, port: target },
    forward: { rules: from, to: to === b ? "b" : "a" },
    backward: { rules: to, to: to === b ? "a" : "b" },
  });
  return { a, b, events, route };
}

function collecting(socket) {
  socket.text = "";
  onTestFinished(() => socket.destroy());
  return socket
    .on("error", () => {})
    .on("data", (bytes) => {
      socket.text += bytes.toString("latin1");
    });
}

/** A real connection from a to b through a relay. Each end collects what it gets in `text`. */
export async function tcpLink(port = { framing: { type: "newline" }, messageType: { offset: 0 } }) {
  const nodes = twoNodes();
  const server = createServer({ allowHalfOpen: true }).listen(0, HOST);
  await once(server, "listening");
  const relay = await TcpRelay.open(nodes.route(port, server.address().port));
  onTestFinished(() => {
    relay.close();
    server.close();
  });
  const dial = () => ({
    atA: collecting(connect({ host: HOST, port: relay.listenPort, allowHalfOpen: true })),
    accepted: once(server, "connection").then(([socket]) => collecting(socket)),
  });
  const { atA, accepted } = dial();
  return { ...nodes, atA, atB: await accepted, dial, server };
}

export async function udpSocket() {
  const socket = createSocket("udp4").bind(0, HOST);
  onTestFinished(() => socket.close());
  socket.got = [];
  socket.on("message", (bytes) => socket.got.push(bytes.toString("latin1")));
  await once(socket, "listening");
  return socket;
}

/** Two real sockets, each with a relay towards the other. */
export async function udpLink() {
  const nodes = twoNodes();
  const port = { framing: { type: "datagram" }, messageType: { offset: 0 } };
  const [atA, atB] = [await udpSocket(), await udpSocket()];
  const toB = await UdpRelay.open(nodes.route(port, atB.address().port));
  const toA = await UdpRelay.open(nodes.route(port, atA.address().port, [nodes.b, nodes.a]));
  UdpRelay.pair(toA, toB);
  onTestFinished(() => {
    toA.close();
    toB.close();
  });
  return { ...nodes, atA, atB, toA, toB, send: (text) => atA.send(text, toB.listenPort, HOST) };
}
