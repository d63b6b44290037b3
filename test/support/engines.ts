import { rmSync, writeFileSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import Docker from "dockerode";
import { execa } from "execa";
import { describe, test } from "vitest";

/** Engines that a test may stop. Each is a machine of its own: it has its own network, processes and /run. */

const BOOT = `mount -t tmpfs run /run && ln -s "$1/docker.sock" /run/docker.sock && ip link set lo up &&
  exec dockerd --config-file "$1/daemon.json" --host "unix://$1/docker.sock" --data-root "$1/data" \
    --iptables=false --ip-forward=false --ip-masq=false --bridge=none`;

const engines = [];

export async function removeEngines() {
  for (const engine of engines.splice(0)) {
    await engine.stop("SIGKILL");
    rmSync(engine.folder, { recursive: true, force: true, maxRetries: 10 });
  }
}

export function describeWithOwnEngines(title, body) {
  if (process.env.FAILSILENT_OWN_ENGINES) return describe(title, body);
  return test(title, ({ skip }) => {
    if (process.env.FAILSILENT_REQUIRE_DOCKER) throw new Error("FAILSILENT_OWN_ENGINES is not set");
    skip("set FAILSILENT_OWN_ENGINES=1, as root, to let the tests start Docker engines");
  });
}

export async function startEngine() {
  const folder = await mkdtemp("/var/tmp/failsilent-engine.");
  writeFileSync(join(folder, "daemon.json"), "{}");
  const socketPath = join(folder, "docker.sock");
  let child;
  const engine = {
    folder,
    address: `unix://${socketPath}`,
    docker: new Docker({ socketPath }),
    pid: 0,
    async start() {
      const namespaces = ["--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"];
      child = execa("unshare", [...namespaces, "sh", "-c", BOOT, "engine", folder], { reject: false });
      await new Promise((resolve, reject) => {
        child.stderr.on("data", (text) => String(text).includes("API listen on") && resolve());
        child.then(({ stderr }) => reject(new Error(stderr)));
      });
      engine.pid = Number((await execa("cat", [`/proc/${child.pid}/task/${child.pid}/children`])).stdout);
    },
    /** SIGTERM is a shutdown, and SIGKILL a loss of power. */
    async stop(signal) {
      if (engine.pid) process.kill(engine.pid, signal);
      engine.pid = 0;
      await child;
    },
  };
  engines.push(engine);
  await engine.start();
  return engine;
}

/** A manager and a worker, joined by a cable. */
export async function startSwarm() {
  const [manager, worker] = await Promise.all([startEngine(), startEngine()]);
  await execa("ip", `link add cable netns ${manager.pid} type veth peer name cable netns ${worker.pid}`.split(" "));
  for (const [index, { pid }] of [manager, worker].entries()) {
    const input = `address add 10.77.0.${index + 1}/24 dev cable\nlink set cable up\n`;
    await execa("nsenter", ["--target", `${pid}`, "--net", "ip", "-batch", "-"], { input });
  }
  const Spec = { Dispatcher: { HeartbeatPeriod: 2e9 } };
  await manager.docker.swarmInit({ ListenAddr: "10.77.0.1:2377", AdvertiseAddr: "10.77.0.1", Spec });
  const { JoinTokens } = await manager.docker.swarmInspect();
  const joining = { ListenAddr: "10.77.0.2:2377", RemoteAddrs: ["10.77.0.1:2377"], JoinToken: JoinTokens.Worker };
  await worker.docker.swarmJoin(joining);
  return { manager, worker };
}
