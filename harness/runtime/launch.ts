import type { Launch } from "../agent/agent-api.js";
import { type Endpoint, formatEndpoint } from "../agent/tap/relay.js";
import type { TrialPlan } from "../campaign/plan.js";
import { boundsOf } from "../workloads/workload-table.js";

const SPARE_LINES = 100_000;

/** The parts of a launch that are alike on every runtime. `addressOf` says where `node` finds a port of `owner`. */
export function protocolOf(
  plan: TrialPlan,
  node: string,
  dataDir: string,
  addressOf: (owner: string, port: string) => Endpoint,
): Pick<Launch, "init" | "lineBudget"> {
  const addresses = (owner: string): Record<string, string> =>
    Object.fromEntries(Object.keys(plan.manifest.ports).map((port) => [port, formatEndpoint(addressOf(owner, port))]));
  const peers = Object.fromEntries(plan.nodes.filter((peer) => peer !== node).map((peer) => [peer, addresses(peer)]));
  return {
    init: { node, nodes: plan.nodes, listen: addresses(node), peers, dataDir, params: plan.params },
    lineBudget: SPARE_LINES + 10 * boundsOf(plan).mostMessages,
  };
}
