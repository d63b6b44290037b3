import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { findProgram } from "../../dist/harness/runtime/host-programs.js";
import { LOOPBACK, PortPool } from "../../dist/harness/runtime/local/port-pool.js";
import { byTurns, inScratchFolder, timeOf } from "./measuring.mjs";

const MESSAGE = Buffer.alloc(1000);
MESSAGE.writeUInt32BE(MESSAGE.length - 4);

async function dial(port) {
  for (let attempt = 1; ; attempt++) {
    const socket = connect({ host: LOOPBACK, port, noDelay: true });
    const failure = await once(socket, "connect").then(
      () => undefined,
      (error) => error,
    );
    if (!failure) return socket;
    if (attempt === 100) throw failure;
    await sleep(50);
  }
}

function roundTripsOn(socket) {
  let missing = 0;
  let answered;
  socket.on("data", (bytes) => {
    missing -= bytes.length;
    if (missing === 0) answered();
  });
  const roundTrip = () =>
    new Promise((resolve) => {
      [missing, answered] = [MESSAGE.length, resolve];
      socket.write(MESSAGE);
    });
  return async () => 1000 * (await timeOf(roundTrip, 2000, { async: true }));
}

export default function measure() {
  const haproxy = findProgram("haproxy");
  if (!haproxy) return [{ title: "An idle tap", skipped: "install the package haproxy" }];
  return inScratchFolder(async (folder) => {
    const children = [];
    const sockets = [];
    const start = async (...args) => {
      children.push(spawn(process.execPath, [fileURLToPath(new URL("tap-process.mjs", import.meta.url)), ...args]));
      return Number(await once(children.at(-1).stdout, "data"));
    };
    try {
      const echo = await start();
      const proxy = await new PortPool({ index: 0, count: 1 }).take("tcp");
      const settings = ["listen relay", "mode tcp", `bind ${LOOPBACK}:${proxy}`, `server echo ${LOOPBACK}:${echo}`];
      const timeouts = ["connect", "client", "server"].map((side) => `timeout ${side} 5m`);
      writeFileSync(join(folder, "haproxy.cfg"), `${[...settings, ...timeouts].join("\n")}\n`);
      children.push(spawn(haproxy, ["-db", "-f", join(folder, "haproxy.cfg")], { stdio: "ignore" }));
      for (const port of [await start(String(echo)), proxy, echo]) sockets.push(await dial(port));
      const [subject, reference, direct] = await byTurns(25, sockets.map(roundTripsOn));
      const title = "A round trip of 1,000 bytes through an idle tap, against";
      return [
        { title: `${title} HAProxy`, subject, reference, unit: "µs", atMost: 1.5 },
        { title: `${title} no relay`, subject, reference: direct, unit: "µs" },
      ];
    } finally {
      for (const socket of sockets) socket.destroy();
      for (const child of children) child.kill();
    }
  });
}
