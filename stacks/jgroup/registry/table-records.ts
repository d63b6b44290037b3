import type { Environment } from "../../kit/environment.js";
import type { View } from "../../relacs/group-service.js";
import { reportInstall } from "../../relacs/install-line.js";
import type { Entry, TableRecord } from "../checks/tenures.js";
import { incarnationOf } from "../numbering.js";
import { type Binding, Bindings } from "./bindings.js";
import { REGISTRY } from "./methods.js";

/** Tells the harness of a replica's views, and of its table at the end of each and whenever more than a lease changes. */
export class TableRecords {
  private called = new Bindings();
  private shape = "[]";
  private hasView = false;

  constructor(
    private readonly env: Environment,
    private readonly table: Bindings,
  ) {}

  onCall(binding: Binding): void {
    this.called.add(binding);
  }

  onChange(): void {
    const shape = JSON.stringify(
      this.entriesOf(this.table).map((entry) => (entry.bound ? { ...entry, version: 0 } : entry)),
    );
    if (shape !== this.shape) this.record();
    this.shape = shape;
  }

  onView(view: View): void {
    if (this.hasView) this.record();
    this.hasView = true;
    this.called = new Bindings();
    reportInstall(this.env, view, { group: REGISTRY });
  }

  private record(): void {
    const data: TableRecord = { table: this.entriesOf(this.table), called: this.entriesOf(this.called) };
    this.env.report({ type: "record", kind: "registry", data });
  }

  private entriesOf({ all }: Bindings): Entry[] {
    return all.map(({ name, server, version, bound }) => {
      return { name, server: this.env.nodes[server]!, incarnation: incarnationOf(version), version, bound };
    });
  }
}
