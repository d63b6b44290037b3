import { createSocket } from "node:dgram";
import { mkdtemp, rm } from "node:fs/promises";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { crc32 } from "node:zlib";
import { build } from "esbuild";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { addressOf } from "../../stacks/kit/host/addresses.js";
import { freeAddresses, RealNode } from "./support/real-node.js";
import { fortika } from "./support/subjects.js";

let folder: string;
let bundled: string[];
const started: RealNode[] = [];

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "socket-host-"));
  const { metafile } = await build({
    entryPoints: [fileURLToPath(new URL("../../stacks/fortika/main.ts", import.meta.url))],
    outfile: join(folder, "main.mjs"),
    bundle: true,
    platform: "node",
    format: "esm",
    metafile: true,
  });
  bundled = Object.keys(metafile.inputs);
});

afterEach(() => {
  for (const node of started.splice(0)) node.process.kill("SIGKILL");
});

afterAll(() => rm(folder, { recursive: true }));

async function startGroup(nodes: string[], changes = {}) {
  const addresses = await freeAddresses(nodes);
  const group = nodes.map((name) => {
    const { [name]: listen, ...peers } = addresses;
    const node = new RealNode(join(folder, "main.mjs"));
    started.push(node);
    const init = { node: name, nodes, listen: listen!, peers, dataDir: folder, incarnation: 1, params: fortika.params };
    node.send({ type: "init", ...init, ...changes });
    return node;
  });
  return { group, addresses };
}

test("three processes agree over loopback, outlive n1, and exit when their input ends", async () => {
  // A window far smaller than the load makes the nodes pause and resume their input.
  const { group } = await startGroup(["n1", "n2", "n3"], { params: { ...fortika.params, windowBytes: 20_000 } });
  const [n1, n2, n3] = group as [RealNode, RealNode, RealNode];
  await Promise.all(group.map((node) => node.printed("ready")));
  const expected: unknown[] = [];
  const load = (node: RealNode, prefix: string) => {
    for (let count = 1; count <= 150; count++) {
      const id = `${prefix}-${count}`;
      const payload = id.padEnd(1000, ".");
      node.send({ type: "broadcast", id, payload });
      expected.push({ type: "deliver", id, crc: crc32(payload) });
    }
  };

  load(n2, "a");
  load(n3, "b");
  await n1.printed("deliver", 300);
  n1.process.kill("SIGKILL");
  await n1.exitCode;
  load(n3, "c");
  await Promise.all([n2, n3].map((node) => node.printed("deliver", 450)));
  for (const node of [n2, n3]) node.process.stdin.end();

  expect(await Promise.all([n2.exitCode, n3.exitCode])).toEqual([0, 0]);
  expect(n2.linesOf("deliver")).toEqual(n3.linesOf("deliver"));
  expect(n2.linesOf("deliver").slice(0, 300)).toEqual(n1.linesOf("deliver"));
  expect(n1.linesOf("role")[0]).toEqual({ type: "role", role: "coordinator" });
  expect(n2.linesOf("role")).toContainEqual({ type: "role", role: "coordinator" });
  expect(n2.linesOf("deliver")).toHaveLength(450);
  expect(new Set(n2.linesOf("deliver"))).toEqual(new Set(expected));
});

test("garbage on either port is reported, and the node goes on", async () => {
  const { group, addresses } = await startGroup(["n1"]);
  const node = group[0]!;
  await node.printed("ready");
  const garbage = "neither a frame nor a heartbeat";
  connect(addressOf(addresses.n1, "peer"))
    .on("error", () => {})
    .end(garbage);
  const { host, port } = addressOf(addresses.n1, "heartbeat");
  const socket = createSocket("udp4");
  socket.send(garbage, port, host, () => socket.close());
  await node.printed("detected", 2);

  node.send({ type: "broadcast", id: "n1-1", payload: "x" });
  await node.printed("deliver");
  expect(node.lines.map(({ type }) => type)).toEqual(["ready", "role", "detected", "detected", "deliver"]);
});

test("at the original level garbage is reported before it ends the node", async () => {
  const { group, addresses } = await startGroup(["n1"], { params: { ...fortika.params, hardening: "original" } });
  const node = group[0]!;
  await node.printed("ready");
  const { host, port } = addressOf(addresses.n1, "heartbeat");
  const socket = createSocket("udp4");
  socket.send("not a heartbeat", port, host, () => socket.close());
  expect(await node.exitCode).toBe(1);
  expect(node.lines.map(({ type }) => type)).toEqual(["ready", "role", "detected"]);
  expect(node.stderr).toContain("exiting: received a malformed message");
});

test("a restarted node says why it leaves, and never gets ready", async () => {
  const node = (await startGroup(["n1"], { incarnation: 2 })).group[0]!;
  expect(await node.exitCode).toBe(1);
  expect(node.stderr).toMatch(/^exiting: this node was restarted/);
  expect(node.lines).toEqual([]);
});

test("an uncaught exception ends the process", async () => {
  const node = (await startGroup(["n1"])).group[0]!;
  await node.printed("ready");
  node.process.stdin.write("not JSON\n");
  expect(await node.exitCode).toBe(1);
  expect(node.stderr).toContain("SyntaxError");
});

test("a node's bundle holds neither the simulator, the harness nor a package", () => {
  expect(bundled.filter((path) => /simulator\/|harness\/|node_modules\//.test(path))).toEqual([]);
  expect(bundled.some((path) => path.endsWith("reliable-channel.ts"))).toBe(true);
});
