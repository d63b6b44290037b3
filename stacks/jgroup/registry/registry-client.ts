import type { Environment, NodeIndex } from "../../kit/environment.js";
import type { Stub } from "../invocation/stub.js";
import { firstNumberOf } from "../numbering.js";
import { RENEWALS_PER_LEASE, type RegistryCall } from "./methods.js";

/** A node's use of the registry, by external invocations. */
export class RegistryClient {
  private readonly leased = new Set<string>();
  private version: number;

  constructor(
    private readonly env: Environment,
    private readonly stub: Stub,
    private readonly leaseMs: number,
  ) {
    this.version = firstNumberOf(env.incarnation);
  }

  /** Renews the leases from now on. */
  start(): void {
    for (const name of this.leased) this.announce("bind", name);
    this.env.after(this.leaseMs / RENEWALS_PER_LEASE, () => this.start());
  }

  bind(name: string): void {
    if (this.leased.has(name)) return;
    this.leased.add(name);
    this.announce("bind", name);
  }

  /** If the call fails, the lease runs out. */
  unbind(name: string): void {
    if (this.leased.delete(name)) this.announce("unbind", name);
  }

  /** One replica answers from its own table. A failed lookup finds nobody. */
  lookup(name: string, onServers: (servers: NodeIndex[]) => void): void {
    const call: RegistryCall = { method: "lookup", name };
    this.stub.invoke(JSON.stringify(call), ({ result }) => onServers(JSON.parse(result ?? "[]")), { single: true });
  }

  private announce(method: "bind" | "unbind", name: string): void {
    const binding = { name, server: this.env.self, version: ++this.version, bound: method === "bind" };
    this.stub.invoke(JSON.stringify({ method, binding } satisfies RegistryCall), () => {});
  }
}
