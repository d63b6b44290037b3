import type { NodeIndex } from "../kit/environment.js";
import { type Data, EVERY_GROUP, type GroupIndex, type Marker, type Standing } from "./messages.js";

/**
 * One light-weight flush. Every member of the heavy view multicasts a marker, after which it sends nothing in the groups
 * that the marker names. The carrier is FIFO, so whoever has all the markers has all the data of the views that end.
 */
export class Flush {
  /** What members sent after they had finished this flush, and so in the views that follow it. */
  readonly early: { from: NodeIndex; data: Data }[] = [];
  private readonly markers = new Map<NodeIndex, { stopped: Set<GroupIndex>; standings: Standing[] }>();

  get markerCount(): number {
    return this.markers.size;
  }

  /** The groups that any marker has named so far. */
  get named(): GroupIndex[] {
    return [...new Set([...this.markers.values()].flatMap(({ stopped }) => [...stopped]))];
  }

  onMarker(from: NodeIndex, { stopped, standings }: Marker): void {
    this.markers.set(from, { stopped: new Set(stopped), standings });
  }

  hasStopped(member: NodeIndex, group: GroupIndex): boolean {
    const stopped = this.markers.get(member)?.stopped;
    return stopped !== undefined && (stopped.has(group) || stopped.has(EVERY_GROUP));
  }

  /** Members that began the flush at once may have named different groups. It counts only for those that all named. */
  covers(group: GroupIndex): boolean {
    return [...this.markers.keys()].every((member) => this.hasStopped(member, group));
  }

  standingsByGroup(): Map<GroupIndex, Map<NodeIndex, Standing>> {
    const groups = new Map<GroupIndex, Map<NodeIndex, Standing>>();
    for (const [member, { standings }] of this.markers) {
      for (const standing of standings) {
        groups.set(standing.group, (groups.get(standing.group) ?? new Map()).set(member, standing));
      }
    }
    return groups;
  }
}
