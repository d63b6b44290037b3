import type { Completion, Request } from "../../harness/adapters/node-protocol.js";
import { Counters } from "../kit/counters.js";
import { requireOneDatagram } from "../kit/datagram-port.js";
import { type Environment, Halt, type Stack } from "../kit/environment.js";
import { Site } from "../relacs/site.js";
import { Endpoint } from "./invocation/endpoint.js";
import type { ReplySet } from "./invocation/internal-calls.js";
import type { Server } from "./invocation/server.js";
import type { Ending } from "./invocation/stub.js";
import { REGISTRY } from "./registry/methods.js";
import { RegistryClient } from "./registry/registry-client.js";
import { RegistryReplica } from "./registry/replica.js";
import { SERVICE, Service } from "./service.js";
import { settingsOf } from "./settings.js";

const COUNTERS = ["retries", "duplicates", "lookups", "updates"] as const;

/** What only the workload's servers run. */
interface Host {
  site: Site;
  replica: RegistryReplica;
  registry: Server;
  service: Server;
}

/** Every node has stubs of the service and of the registry. A server is also a member of both groups. */
export class Jgroup implements Stack {
  private readonly counters: Counters<(typeof COUNTERS)[number]>;
  private readonly object: Service;
  private readonly service: Endpoint;
  private readonly registry: RegistryClient;
  private readonly host: Host | undefined;

  constructor(private readonly env: Environment) {
    const settings = settingsOf(env);
    this.counters = new Counters(env, COUNTERS);
    this.object = new Service(env);

    // The bootstrap: the registry's own stub is made from the configuration.
    const registry = new Endpoint(REGISTRY, { env, settings: { ...settings, votes: false } }, (onServers) =>
      env.defer(() => onServers(env.servers)),
    );
    this.registry = new RegistryClient(env, registry.stub, settings.leaseMs);
    this.service = new Endpoint(SERVICE, { env, settings, count: (event) => this.counters.add(event) }, (onServers) => {
      this.counters.add("lookups");
      this.registry.lookup(SERVICE, onServers);
    });
    if (env.servers.includes(env.self)) this.host = this.hostOf(registry, settings.leaseMs);
  }

  start(): void {
    this.counters.start();
    if (!this.host) return;
    this.host.site.start();
    this.host.registry.join();
    this.host.replica.start();
    this.registry.start();
    if (this.env.firstMembers.includes(this.env.self)) this.onJoin();
  }

  onJoin(): void {
    if (!this.host) throw new Halt('this node is a client and cannot join; add it to the workload\'s "servers"');
    this.host.service.join();
    this.registry.bind(SERVICE);
  }

  onLeave(): void {
    this.registry.unbind(SERVICE);
    this.host?.service.leave();
  }

  onMisbehave(as: string | null): void {
    this.object.onMisbehave(as);
  }

  onBroadcast(): void {
    throw new Halt("jgroup takes no broadcasts; give it the workload calls");
  }

  onInvoke({ id, f, value }: Request): void {
    const argument = JSON.stringify({ id, f, value });
    const complete = (completion: Completion): void => this.env.report({ ...completion, type: "complete", id });
    requireOneDatagram({ id, payload: Buffer.from(argument) });
    if (f !== "group-call") this.service.stub.invoke(argument, (ending) => complete(completionOf(ending)));
    else if (this.host) this.host.service.invoke(argument, (replies) => complete(this.completionOfSet(replies)));
    else complete(this.completionOfSet(undefined));
  }

  private hostOf(endpoint: Endpoint, leaseMs: number): Host {
    const site = new Site(this.env, {}, { agreement: "strong" });
    const replica = new RegistryReplica(this.env, leaseMs, (call) => {
      if (call.method === "update") this.counters.add("updates");
      registry.invoke(JSON.stringify(call));
    });
    const registry: Server = endpoint.serve(site, replica);
    return { site, replica, registry, service: this.service.serve(site, this.object) };
  }

  private completionOfSet(replies: ReplySet | undefined): Completion {
    if (!replies) return { outcome: "failed", reason: "the caller is not in the group" };
    const result = Object.fromEntries([...replies].map(([server, text]) => [this.env.nodes[server], JSON.parse(text)]));
    return { outcome: "ok", result };
  }
}

function completionOf(ending: Ending): Completion {
  if (ending.result !== undefined) return { outcome: "ok", result: JSON.parse(ending.result) };
  return ending.wasSent
    ? { outcome: "unknown", reason: "no server answered" }
    : { outcome: "failed", reason: "the stub found no server to ask in time" };
}
