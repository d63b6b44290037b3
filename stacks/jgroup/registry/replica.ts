import type { Environment, NodeIndex } from "../../kit/environment.js";
import type { View } from "../../relacs/group-service.js";
import type { Replicated } from "../invocation/server.js";
import { type Binding, Bindings, keyOf } from "./bindings.js";
import { RENEWALS_PER_LEASE, type RegistryCall } from "./methods.js";
import { TableRecords } from "./table-records.js";

/** One replica of the dependable registry. Its table changes by group invocations alone. */
export class RegistryReplica implements Replicated {
  private readonly table = new Bindings();
  /** When each binding's latest version got here. */
  private readonly renewedAt = new Map<string, number>();
  private readonly records: TableRecords;
  private watchesLeases = false;

  /** `invoke` makes an internal call. */
  constructor(
    private readonly env: Environment,
    private readonly leaseMs: number,
    private readonly invoke: (call: RegistryCall) => void,
  ) {
    this.records = new TableRecords(env, this.table);
  }

  /** Ends overdue leases from now on, while this is the view's smallest member. */
  start(): void {
    for (const binding of this.watchesLeases ? this.table.all : []) {
      const isOverdue = binding.bound && this.env.now() - this.renewedAt.get(keyOf(binding))! > this.leaseMs;
      if (isOverdue) this.invoke({ method: "expire", binding: { ...binding, bound: false } });
    }
    this.env.after(this.leaseMs / RENEWALS_PER_LEASE, () => this.start());
  }

  execute(argument: string): string {
    const call = JSON.parse(argument) as RegistryCall;
    if (call.method === "lookup") return JSON.stringify(this.table.serversOf(call.name));
    if (call.method === "update") for (const binding of call.bindings) this.add(binding);
    else {
      this.add(call.binding);
      this.records.onCall(call.binding);
    }
    this.records.onChange();
    return "null";
  }

  summary(): string {
    return this.table.digest;
  }

  /**
   * Reconciliation. The smallest of those who hold a table sends it, if anyone holds another. An update that a change of
   * view has cut short leaves the digests unequal, so the next view starts over.
   */
  onView(view: View, digests: Map<NodeIndex, string>): void {
    const { self } = this.env;
    this.records.onView(view);
    this.watchesLeases = view.members[0] === self;
    const equals = view.members.filter((member) => digests.get(member) === digests.get(self));
    const bindings = this.table.all;
    if (equals[0] === self && equals.length < view.members.length && bindings.length > 0)
      this.invoke({ method: "update", bindings });
  }

  private add(binding: Binding): void {
    if (this.table.add(binding)) this.renewedAt.set(keyOf(binding), this.env.now());
  }
}
