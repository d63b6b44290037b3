import { listsBy } from "../checks/lists-by-key.js";
import { type Group, hasNewcomer, type InstalledView, type Stay, staysAt } from "../checks/partitionable/view-graph.js";
import type { History, NodeRecord } from "../history/history.js";

/** What a report draws of views that split and merge. Its size is bounded, however many groups and views there are. */

const MAX_COURSES = 8;
const MAX_LANES = 24;
const MAX_STAYS_EACH = 40;
const MAX_ID_CHARACTERS = 40;

/** How a process came into a view: from none, to one with a newcomer, to fewer members, or to the same. */
export type Change = "entry" | "merge" | "split" | "renewal";

/** A tuple, as a page holds those of many trials. `view` is a position in the course's `views`. */
export type LaneStay = [view: number, fromMs: number, toMs: number, change: Change];

/** The views of one group. */
export interface ViewCourse {
  /** This group, and then those whose nodes went through the same memberships. Empty for the default group. */
  groups: string[];
  views: { id: string; members: string[] }[];
  lanes: { node: string; stays: LaneStay[]; crashes: number[] }[];
  /** How many installs are left out, from the middle of long lanes or with whole lanes. */
  omitted: number;
}

export interface ViewLanes {
  courses: ViewCourse[];
  /** The groups that no course stands for, for lack of room. */
  omittedGroups: number;
}

function changeTo({ view }: Stay, previous: Stay | undefined): Change {
  if (!previous?.next) return "entry";
  if (hasNewcomer(previous.view, view)) return "merge";
  return view.members.size < previous.view.members.size ? "split" : "renewal";
}

function courseOf(alike: Group[], nodes: NodeRecord[], endedAt: number): ViewCourse {
  const group = alike[0]!;
  const positions = new Map<InstalledView, number>();
  const laneOf = (node: NodeRecord): ViewCourse["lanes"][number] => {
    const all = staysAt(group, [node]);
    const isShown = (at: number): boolean => at < MAX_STAYS_EACH / 2 || at >= all.length - MAX_STAYS_EACH / 2;
    const stays = all.flatMap((stay, at): LaneStay[] => {
      if (!isShown(at)) return [];
      const { view, event, process, until } = stay;
      if (!positions.has(view)) positions.set(view, positions.size);
      const toMs = process.marks[until]?.event.t ?? process.crash?.t ?? Math.max(endedAt, event.t);
      return [[positions.get(view)!, Math.round(event.t), Math.round(toMs), changeTo(stay, all[at - 1])]];
    });
    const crashes = node.incarnations.flatMap(({ crash }) => (crash ? Math.round(crash.t) : []));
    return { node: node.name, stays, crashes: crashes.slice(0, MAX_STAYS_EACH) };
  };
  const members = nodes.filter((node) => group.firstMembers.includes(node.name) || staysAt(group, [node]).length > 0);
  const lanes = members.slice(0, MAX_LANES).map(laneOf);
  return {
    groups: alike.map(({ name }) => name).filter(Boolean),
    views: [...positions.keys()].map(({ id, members: listed }) => ({
      id: id.slice(0, MAX_ID_CHARACTERS),
      members: nodes.flatMap(({ name }) => (listed.has(name) ? name : [])),
    })),
    lanes,
    omitted: staysAt(group, nodes).length - lanes.reduce((sum, { stays }) => sum + stays.length, 0),
  };
}

/** Groups whose nodes went through the same memberships are drawn once, with the times of the first. */
export function viewLanesOf(history: History, groups: Group[]): ViewLanes {
  const nodes = [...history.nodes.values()];
  const membershipsIn = (group: Group): string =>
    JSON.stringify(staysAt(group, nodes).map(({ event }) => [event.node, event.members.toSorted()]));
  const installed = groups.filter(({ views }) => views.size > 0);
  const kinds = [...listsBy(installed, membershipsIn).values()];
  return {
    courses: kinds.slice(0, MAX_COURSES).map((alike) => courseOf(alike, nodes, history.endedAt ?? 0)),
    omittedGroups: kinds.slice(MAX_COURSES).flat().length,
  };
}
