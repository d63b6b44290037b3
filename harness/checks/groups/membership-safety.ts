import type { ViewEvent } from "../../history/events.js";
import type { Incarnation, NodeRecord } from "../../history/history.js";
import { quote } from "../../input/wording.js";
import { counterexample, mayOutrunOthers, nameOf, type Property, type View } from "../property.js";
import { describeMembers, isListed, marksInViews, viewMarks, viewSequence } from "./view-sequence.js";

interface Installation {
  process: Incarnation;
  event: ViewEvent;
}

const processesOf = (nodes: NodeRecord[]): Incarnation[] => nodes.flatMap(({ incarnations }) => incarnations);

function installationsIn({ witnesses }: View): Installation[] {
  return processesOf(witnesses).flatMap((process) => viewMarks(process).map(({ event }) => ({ process, event })));
}

/** The first installation that is unlike the first one of its view, after that one. */
function firstUnlike(all: Installation[], keyOf: (event: ViewEvent) => unknown): Installation[] | undefined {
  const first = new Map<number, Installation>();
  for (const other of all) {
    const one = first.get(other.event.view) ?? other;
    if (keyOf(one.event) !== keyOf(other.event)) return [one, other];
    first.set(other.event.view, one);
  }
  return undefined;
}

const asSet = ({ members }: { members: string[] }): string => JSON.stringify(members.toSorted());

export const viewAgreement: Property = {
  kind: "safety",
  needs: ["views"],
  holdsWhen: "Views with one number have the same members everywhere, and a process's numbers rise",
  check(view) {
    const all = installationsIn(view);
    const planned = view.views![0]!;
    const tell = ({ process, event }: Installation): string =>
      `${nameOf(process)} installed view ${event.view} with ${describeMembers(event.members)}`;
    for (const [at, installation] of all.entries()) {
      const { process, event } = installation;
      const previous = all[at - 1]?.process === process ? all[at - 1]!.event.view : 0;
      const flaw =
        (event.view <= previous && `after view ${previous}`) ||
        (event.view === 1 &&
          asSet(event) !== asSet(planned) &&
          `but the group began with ${planned.members.join(", ")}`);
      if (flaw) return counterexample(view, `${tell(installation)}, ${flaw}.`, [process], []);
    }
    const pair = firstUnlike(all, asSet);
    const where = pair?.map(({ process }) => process);
    return where && counterexample(view, `${pair!.map(tell).join(", but ")}.`, where, []);
  },
};

export const stateAgreement: Property = {
  kind: "safety",
  needs: ["views"],
  holdsWhen: "All nodes that install a view report the same state with it",
  check(view) {
    const all = installationsIn(view).filter(({ event }) => isListed(event));
    const stated = all.filter(({ event }) => event.state !== undefined);
    const pair = firstUnlike(stated, ({ state }) => state);
    const tell = ({ process, event }: Installation): string =>
      `${nameOf(process)} began view ${event.view} in the state ${quote(event.state!)}`;
    const where = pair?.map(({ process }) => process);
    if (where) return counterexample(view, `${pair!.map(tell).join(", but ")}.`, where, []);
    const silent = all.find(({ event }) => event.state === undefined);
    return silent && { undecided: `${nameOf(silent.process)} gave no "state" with view ${silent.event.view}.` };
  },
};

/** For each change, such as `add n4`, the views after which it was requested, in order. An order counts at any time. */
function requestsIn({ nodes }: View): Map<string, number[]> {
  const requests = new Map<string, number[]>();
  const note = (change: string, after: number): void => {
    if (!requests.has(change)) requests.set(change, []);
    requests.get(change)!.push(after);
  };
  for (const { mark, view } of processesOf(nodes).flatMap(marksInViews)) {
    const { event } = mark;
    if (event.type === "request") note(`${event.change} ${event.member}`, view?.view ?? 0);
    else if (event.type === "join") note(`add ${event.node}`, 0);
    else if (event.type === "leave") note(`remove ${event.node}`, 0);
  }
  for (const views of requests.values()) views.sort((a, b) => a - b);
  return requests;
}

export const viewIntegrity: Property = {
  kind: "safety",
  needs: ["views"],
  holdsWhen: "Each node that is added or removed has a request, join or leave of its own for that",
  check(view) {
    const requests = requestsIn(view);
    const made = new Map<string, number>();
    const sequence = viewSequence(view.views![0]!.members, view.witnesses);
    for (const [at, { number, members }] of sequence.entries()) {
      const before = sequence[at - 1]?.members ?? members;
      const changes = [
        ...members.filter((node) => !before.includes(node)).map((node) => `add ${node}`),
        ...before.filter((node) => !members.includes(node)).map((node) => `remove ${node}`),
      ];
      for (const change of changes) {
        const times = (made.get(change) ?? 0) + 1;
        made.set(change, times);
        if ((requests.get(change)?.[times - 1] ?? Infinity) < number) continue;
        const installed = installationsIn(view).find(
          ({ event }) => event.view === number && !mayOutrunOthers(view, event),
        );
        if (!installed) continue;
        const { process } = installed;
        const sentence = `${nameOf(process)} installed view ${number}, but nobody had asked to ${change}${times > 1 ? " again" : ""}.`;
        return counterexample(view, sentence, [process], []);
      }
    }
    return undefined;
  },
};

export const viewPermission: Property = {
  kind: "safety",
  needs: ["views"],
  holdsWhen: "Only a member of its present view makes a request",
  check(view) {
    for (const process of processesOf(view.witnesses)) {
      for (const { mark, view: present } of marksInViews(process)) {
        if (mark.event.type !== "request" || (present && isListed(present))) continue;
        const sentence = `${nameOf(process)} asked to ${mark.event.change} ${mark.event.member} while it was no member.`;
        return counterexample(view, sentence, [process], []);
      }
    }
    return undefined;
  },
};
