import { InputError } from "../errors.js";
import type { ReportKind } from "../history/events.js";
import type { History, Mark, NodeRecord } from "../history/history.js";
import { quote, suggest } from "../input/wording.js";
import { type CustomProperty, propertyOf } from "./custom-property.js";
import { isLeft } from "./faulty-nodes.js";
import { type GroupView, viewMarks, viewSequence } from "./groups/view-sequence.js";
import type { Budget } from "./linearizability/check-linearizability.js";
import type { Model } from "./linearizability/model.js";
import { MEMBERSHIP_PROPERTIES, PARTITIONABLE_PROPERTIES } from "./partitionable/partitionable-table.js";
import { groupsOf, serversOf } from "./partitionable/read-groups.js";
import { liveNodesOf, sidesAtEnd } from "./partitionable/sides.js";
import { belongs } from "./partitionable/standing.js";
import { isPartitionable } from "./partitionable/view-graph.js";
import type { Property, View } from "./property.js";
import { GROUP_PROPERTIES, PROPERTIES } from "./property-table.js";
import type { Roles } from "./roles.js";
import { propertiesOfService, SERVICES, type ServiceName } from "./services/service-table.js";

/** What a check takes beside the history. */
export interface CheckSetup {
  model?: Model;
  custom?: CustomProperty[];
  budget?: Budget;
}

/** The properties that can be checked on one history, by name. */
export type Rulebook = Record<string, Property>;

/** Undefined for a history of broadcasts. */
export function serviceOf({ header, operations }: History): ServiceName | undefined {
  const name = header?.service ?? (operations.length > 0 ? "custom" : undefined);
  if (name === undefined || Object.hasOwn(SERVICES, name)) return name as ServiceName | undefined;
  throw new InputError(`the header names the unknown service ${quote(name)}. ${suggest(name, Object.keys(SERVICES))}`);
}

/** One name may mean one thing in a sequence of views, and another where views split and merge. `reports` tells. */
export function rulebookOf(
  service: ServiceName | undefined,
  { model, custom = [], budget }: CheckSetup,
  reports?: readonly ReportKind[],
): Rulebook {
  const splits = isPartitionable(reports);
  const ofBroadcasts = splits ? PARTITIONABLE_PROPERTIES : { ...PROPERTIES, ...GROUP_PROPERTIES };
  return {
    ...(splits && MEMBERSHIP_PROPERTIES),
    ...(service ? propertiesOfService(service, model, budget) : ofBroadcasts),
    ...Object.fromEntries(custom.map((property) => [property.name, propertyOf(property)])),
  };
}

/** What counts in a recorded trial: the manifest's claims, and its own properties. */
export function claimsIn({ header }: History, rulebook: Rulebook, kind: Property["kind"]): string[] {
  const names = new Set([...(header?.claims ?? []), ...(header?.modules ?? [])]);
  return [...names].filter((name) => rulebook[name]?.kind === kind);
}

/** Undefined unless the nodes report views. The correct nodes' word counts first, and a damaged node's not at all. */
export function groupViewsOf(history: History, correct: NodeRecord[]): GroupView[] | undefined {
  const { header } = history;
  if (!header?.reports?.includes("views")) return undefined;
  const sound = [...history.nodes.values()].filter((node) => !isLeft(history, node, "damaged"));
  return viewSequence(header.members ?? header.nodes, [
    ...new Set([...correct.filter((node) => sound.includes(node)), ...sound]),
  ]);
}

export function viewOf(history: History, roles: Roles, rulebook: Rulebook): View {
  const nodes = [...history.nodes.values()];
  return {
    rulebook,
    messages: history.messages,
    operations: history.operations,
    closedAt: history.closedAt,
    readUntil: history.readUntil,
    reports: history.header?.reports,
    deliversWithinMs: history.header?.deliversWithinMs,
    views: groupViewsOf(history, roles.correct),
    groups: groupsOf(history, roles.peers),
    sides: roles.connectivity.sides,
    servers: serversOf(history),
    nodes,
    witnesses: nodes,
    correct: roles.correct,
    debtors: history.cutShort ? [] : roles.connectivity.connected,
  };
}

/** Nodes that never get together keep every rule on views, and every order. */
function haveStayedAlone(history: History): boolean {
  const groups = groupsOf(history, [])!;
  if (groups.some(({ views }) => [...views.values()].some(({ members }) => members.size > 1))) return false;
  const sides = sidesAtEnd(history) ?? [liveNodesOf(history)];
  return groups.some((group) => sides.some((side) => side.filter((node) => belongs(group, node)).length > 1));
}

function whyViewsVacuous(history: History, service: ServiceName | undefined): string | undefined {
  const { header, nodes, messages } = history;
  const processes = [...nodes.values()].flatMap(({ incarnations }) => incarnations);
  const isInstalling = ({ event }: Mark): boolean => event.type === "install" && event.members.includes(event.node);
  if (isPartitionable(header?.reports)) {
    if (!processes.some(({ marks }) => marks.some(isInstalling)))
      return 'No node installed a view, so the history proves nothing. Have the members print "install", or take partitionable-views out of "reports".';
    if (haveStayedAlone(history))
      return "No view had more than one member, so the history proves nothing. Claim view-accuracy, and the trial waits for views to merge.";
  } else if (service || !header?.reports?.includes("views")) return undefined;
  else if (processes.every((process) => viewMarks(process).length === 0))
    return 'No node reported a view, so the history proves nothing. Have the first members print view 1, or take views out of "reports".';
  const isIdle = !service && messages.id.length === 0;
  return isIdle ? "No sender was in the group when a broadcast fell due, so the history proves nothing." : undefined;
}

/** Why a history would keep any safety property, if it would. */
export function whyVacuous(history: History, service: ServiceName | undefined): string | undefined {
  const ofViews = whyViewsVacuous(history, service);
  if (ofViews || !service) return ofViews;
  const { operations, closedAt = Infinity } = history;
  const { observers } = SERVICES[service];
  const reasonOf = (tried: typeof operations): string => {
    const reason = tried.findLast((operation) => operation.reason)?.reason;
    return reason ? ` The last reason: ${reason}.` : "";
  };
  const load = operations.filter(({ invokedAt }) => invokedAt < closedAt);
  if (!load.some(({ outcome }) => outcome === "ok"))
    return `No operation of the load succeeded, so the history proves nothing.${reasonOf(load)}`;
  const reads = operations.filter(({ f }) => observers?.includes(f) ?? true);
  return reads.some(({ outcome }) => outcome === "ok")
    ? undefined
    : `No read succeeded, so the history proves nothing.${reasonOf(reads)}`;
}
