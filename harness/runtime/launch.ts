import type { AdapterSetup } from "../adapters/adapter-table.js";
import { placeholderFiller } from "../adapters/driver/placeholders.js";
import type { Probe } from "../adapters/driver/thread-messages.js";
import type { Launch } from "../agent/agent-api.js";
import { type Endpoint, formatEndpoint } from "../agent/tap/relay.js";
import { firstGroupsOf } from "../campaign/first-members.js";
import type { Manifest } from "../campaign/manifest-schema.js";
import { delaysFrom, lansOf } from "../campaign/network.js";
import type { TrialPlan } from "../campaign/plan.js";
import { rolesIn } from "../faults/node-choices.js";
import { boundsOf, hasClients, type OperationWorkload, workOf } from "../workloads/workload-table.js";

/** The parts of a launch that are alike on every runtime. */

const SPARE_LINES = 100_000;

type Start = Pick<Launch, "command" | "cwd" | "env">;

export function portNamesOf({ ports, clientPorts }: Manifest): string[] {
  return [...Object.keys(ports), ...clientPorts];
}

function mapValues(record: Record<string, string>, map: (text: string) => string): Record<string, string> {
  return Object.fromEntries(Object.entries(record).map(([name, text]) => [name, map(text)]));
}

function probeOf({ ready }: Manifest, { listen }: Launch["init"], fill: (text: string) => string): Probe | undefined {
  if (ready && "port" in ready) return { address: listen[ready.port]! };
  return ready && "url" in ready ? { ...ready, url: fill(ready.url) } : ready;
}

function driverLaunch({ manifest, faults, bundles }: TrialPlan, start: Start, init: Launch["init"]): Launch {
  const fill = placeholderFiller(init, manifest.lists ?? {});
  const adapter: AdapterSetup = {
    type: "driver",
    code: bundles![manifest.driver!]!,
    probe: probeOf(manifest, init, fill),
    detects: manifest.detects,
    files: mapValues(manifest.files ?? {}, fill),
    // Asking costs the system some work, which a benchmark should not have to bear.
    watchesRole: faults.some((fault) => rolesIn(fault).length > 0 || fault.after?.becomes !== undefined),
  };
  // What an image brings along is not ours to fill in.
  const command = manifest.command.length > 0 ? start.command.map(fill) : start.command;
  return { command, cwd: start.cwd, env: { ...start.env, ...mapValues(manifest.env, fill) }, init, adapter };
}

function maelstromSetup({ manifest, seed }: TrialPlan, workload: OperationWorkload): AdapterSetup {
  const [[name, port]] = Object.entries(manifest.ports) as [[string, Manifest["ports"][string]]];
  const topology = "topology" in workload ? workload.topology : undefined;
  const dialect = {
    service: workOf(workload).service,
    spreads: topology !== undefined,
    strict: "strict" in workload && workload.strict,
  };
  return { type: "maelstrom", dialect, topology, port: { ...port, name }, seed };
}

function launchByAdapter(
  plan: TrialPlan,
  node: string,
  start: Start,
  dataDir: string,
  addressOf: (owner: string, port: string) => Endpoint,
): Launch {
  const { manifest, workload, nodes, params } = plan;
  const addresses = (owner: string): Record<string, string> =>
    Object.fromEntries(portNamesOf(manifest).map((port) => [port, formatEndpoint(addressOf(owner, port))]));
  const peers = Object.fromEntries(nodes.filter((peer) => peer !== node).map((peer) => [peer, addresses(peer)]));
  const init = { node, nodes, listen: addresses(node), peers, dataDir, params };
  if (manifest.adapter === "driver") return driverLaunch(plan, start, init);
  if (manifest.adapter === "maelstrom" && hasClients(workload)) {
    // Maelstrom's protocol has no place for these two.
    const env = { FAILSILENT_DATA_DIR: dataDir, FAILSILENT_PARAMS: JSON.stringify(params), ...start.env };
    return { ...start, env, init, adapter: maelstromSetup(plan, workload) };
  }
  const { reports } = manifest;
  const members = firstGroupsOf(plan);
  const { mostMessages, longestMs } = boundsOf(plan);
  // Commits and records may come by the clock, whatever the load, and each group has its own views.
  const byTheClock = reports?.includes("commits") || reports?.includes("records") ? longestMs : 0;
  const lineBudget = SPARE_LINES + 10 * mostMessages + byTheClock + 1000 * Object.keys(members.groups ?? {}).length;
  return { ...start, init: { ...init, ...members }, adapter: { type: "stdio", lineBudget, reports } };
}

/** `addressOf` says where `node` finds a port of `owner`. */
export function launchOf(...setting: Parameters<typeof launchByAdapter>): Launch {
  const launch = launchByAdapter(...setting);
  const [{ network, nodes }, node] = setting;
  if (!network) return launch;
  return {
    ...launch,
    init: { ...launch.init, lans: lansOf(network, nodes) },
    delays: delaysFrom(node, network, nodes),
  };
}
