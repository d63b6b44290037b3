import type { NodeIndex } from "../kit/environment.js";
import { peersOf } from "../kit/group.js";
import { encodeValue } from "../kit/wire/fields.js";
import type { Context } from "./context.js";
import { direct, type GroupIndex, type Mapping } from "./messages.js";

/**
 * This node's replica of the name service, which keeps the mappings of concurrent views side by side. Each entry belongs to
 * its view's coordinator, who always sends all of its own. So an entry that was withdrawn cannot come back from a third
 * replica, and none needs a tombstone.
 */
export class NameService {
  private readonly byCoordinator = new Map<NodeIndex, Mapping[]>();
  private registration: Buffer = encodeValue(direct, { type: "mappings", mappings: [] });
  private byGroup: Map<GroupIndex, Mapping[]> | undefined;
  private readonly recorded = new Map<GroupIndex, string>();

  constructor(private readonly context: Context) {}

  /** Possibly stale. Those of coordinators that are out of reach are left out, so a dead one's do not linger. */
  lookUp(group: GroupIndex): readonly Mapping[] {
    this.byGroup ??= this.index();
    return this.byGroup.get(group) ?? [];
  }

  /** The mappings of all the views that this node coordinates. */
  register(mappings: Mapping[]): void {
    const { env, site } = this.context;
    const registration = encodeValue(direct, { type: "mappings", mappings });
    if (registration.equals(this.registration)) return;
    this.registration = registration;
    this.onMappings(env.self, mappings);
    for (const peer of peersOf(env)) if (site.reaches(peer)) site.send(peer, registration);
  }

  onMappings(coordinator: NodeIndex, mappings: Mapping[]): void {
    this.byCoordinator.set(coordinator, mappings);
    this.byGroup = undefined;
  }

  /** Global discovery: replicas that come within reach exchange their entries. */
  onReachability(peer: NodeIndex, reachable: boolean): void {
    if (reachable) this.context.site.send(peer, this.registration);
    this.byGroup = undefined;
  }

  /** Tells the checks of the entries of each group for which they have changed. */
  record(names: readonly string[]): void {
    for (const [group, name] of names.entries()) {
      const mappings = this.lookUp(group).map(({ view, carrier }) => ({ view, carrier }));
      const summary = JSON.stringify(mappings);
      if (summary === (this.recorded.get(group) ?? "[]")) continue;
      this.recorded.set(group, summary);
      this.context.env.report({ type: "record", kind: "names", data: { group: name, mappings } });
    }
  }

  private index(): Map<GroupIndex, Mapping[]> {
    const byGroup = new Map<GroupIndex, Mapping[]>();
    for (const [coordinator, mappings] of this.byCoordinator) {
      if (!this.context.site.reaches(coordinator)) continue;
      for (const mapping of mappings) byGroup.set(mapping.group, [...(byGroup.get(mapping.group) ?? []), mapping]);
    }
    return byGroup;
  }
}
