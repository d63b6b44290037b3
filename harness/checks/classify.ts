import type { CrashEvent, RemarkEvent } from "../history/events.js";
import type { History, NodeRecord } from "../history/history.js";
import { count, quote } from "../input/wording.js";
import { type Activated, activationOf, doubtAboutSearch } from "./activation.js";
import { type Fate, fateOf } from "./corruption-fate.js";
import { isLeft } from "./faulty-nodes.js";
import { overstrainedView } from "./groups/view-tolerance.js";
import { doubtAboutHang, doubtAboutLateness } from "./host-lateness.js";
import { isViolation, type Outcome } from "./outcomes.js";
import type { View } from "./property.js";
import { examine, findViolations, type Violation } from "./property-table.js";
import { type Roles, rolesOf } from "./roles.js";
import { type CheckSetup, claimsIn, rulebookOf, serviceOf, viewOf, whyVacuous } from "./rulebook.js";
import { crashesTolerated } from "./tolerance.js";

export interface Judgement {
  outcome: Outcome;
  /** Why, in a sentence or two. */
  reason: string;
  /** The claimed properties that are broken. Empty unless the outcome is a violation. */
  violations: Violation[];
  /** The positions of the planned faults that have evidence. */
  injectedFaults: number[];
  /** A flip or a corruption has evidence. */
  damaged: boolean;
  /** Whether a flipped byte was used; null without a memory flip. */
  activated: Activated | null;
  /** Null without a corrupted message. */
  fate: Fate | null;
  failSilenceViolation: boolean;
}

/** What the rules below go by. */
interface Facts {
  history: History;
  roles: Roles;
  view: View;
  claims: Record<"safety" | "liveness", string[]>;
  /** Why each property that could not be decided could not. */
  undecided: string[];
  safety: Violation[];
  liveness: Violation[];
  /** The safety violations that remain without the targets' deliveries. */
  generalSafety: Violation[];
  injectedFaults: number[];
  /** When a flip or a corruption first took effect; Infinity if none did. */
  damagedAt: number;
}

/** The signals by which a process ends itself on a failed check. */
const SELF_INFLICTED_SIGNALS = ["SIGABRT", "SIGTRAP"];

function describeExit({ node, signal, code }: CrashEvent): string {
  if (signal) return `${node} died of ${signal}`;
  return code === undefined ? `${node} crashed` : `${node} exited with code ${code}`;
}

function crashesOf(nodes: NodeRecord[]): CrashEvent[] {
  return nodes.flatMap((node) => node.incarnations.flatMap(({ crash }) => crash ?? []));
}

function garbageFrom(facts: Facts, nodes: NodeRecord[]): RemarkEvent[] {
  return facts.history.remarks.filter(
    ({ type, node }) => type === "garbage" && nodes.some(({ name }) => name === node),
  );
}

function describeGarbage(event: RemarkEvent | undefined): string | undefined {
  return event && `${event.node} ${event.reason}`;
}

/** Garbage that no fault explains means that the node does not speak the protocol, so its history cannot be trusted. */
function failure(facts: Facts): string | undefined {
  const unexplained = facts.history.remarks.find(({ type, t }) => type === "garbage" && t < facts.damagedAt);
  const provenAnyway = facts.generalSafety.length > 0;
  return facts.history.errors[0]?.reason ?? (provenAnyway ? undefined : describeGarbage(unexplained));
}

/** Why a stall is no violation, if it is none. Nodes that are cleanly cut off count as crashed, unless all sides go on. */
function excuseForStall({ history, roles, view }: Facts): string | undefined {
  const tolerates = history.header?.tolerates;
  const { connected, cutOff } = roles.connectivity;
  if (cutOff.length > 0 && view.groups) return "a link fault lasts to the end, and leaves no clean sides";
  if (cutOff.length > 0 && (!tolerates || connected.length === 0)) return "a link fault lasts to the end";
  if (!tolerates) return undefined;
  if (view.views) return overstrainedView(view, [...roles.targets, ...cutOff], tolerates);
  const lost = [...roles.targets, ...cutOff].filter(({ name }) => view.servers?.includes(name) ?? true).length;
  const tolerated = crashesTolerated(tolerates, view.servers?.length ?? history.nodes.size);
  if (lost <= tolerated) return undefined;
  return `${count(lost, "node is", "nodes are")} faulty or cut off, and the manifest tolerates ${tolerated}`;
}

function unavailability(facts: Facts): string | undefined {
  const { view, roles, claims } = facts;
  // Where no side has a clean majority nobody owes anything, but a stall is still a stall.
  const stalls =
    view.debtors.length > 0
      ? facts.liveness
      : findViolations({ ...view, debtors: roles.connectivity.core }, claims.liveness);
  return stalls[0] && `${stalls[0].message} That is excused: ${excuseForStall(facts)}.`;
}

function targetExit(facts: Facts, bySignal: boolean): string | undefined {
  const isSignal = ({ injected, signal }: CrashEvent): boolean =>
    injected === true || (signal !== undefined && !SELF_INFLICTED_SIGNALS.includes(signal));
  const crash = crashesOf(facts.roles.targets).find((event) => isSignal(event) === bySignal);
  return crash && `${describeExit(crash)}.`;
}

function targetStall({ history, roles, view, claims }: Facts): string | undefined {
  const paused = roles.targets.find((node) => isLeft(history, node, "paused"));
  if (paused) return `${paused.name} is paused for good.`;
  const debtors = roles.targets.filter((node) => !isLeft(history, node, "faulty"));
  if (debtors.length === 0) return undefined;
  // A target need only keep up with the peers, whatever another target has delivered.
  const ofTargets = { ...view, debtors, sources: view.debtors, witnesses: view.debtors };
  const stalls = findViolations(ofTargets, claims.liveness);
  return (stalls.find(({ property }) => property !== "validity") ?? stalls[0])?.message;
}

function detection({ history, damagedAt }: Facts): string | undefined {
  const report = history.remarks.find(({ type, t }) => type === "detected" && t >= damagedAt);
  return report && `${report.node} noticed: ${quote(report.reason, 200)}.`;
}

function missedFaults({ history, injectedFaults }: Facts): string | undefined {
  if (injectedFaults.length > 0 || !history.header?.faults?.length) return undefined;
  const why = history.faults.find(({ phase }) => phase === "miss")?.evidence?.reason;
  return `No fault took effect${why ? `: ${why}` : ""}.`;
}

function masking({ history, injectedFaults, roles }: Facts): string | undefined {
  if (injectedFaults.length === 0) return undefined;
  const outside = roles.correct.filter((node) => !roles.connectivity.core.includes(node));
  const cutOff = outside.map(({ name }) => name).join(", ");
  const faulty = roles.targets.flatMap((node) => (isLeft(history, node, "faulty") ? node.name : [])).join(", ");
  const sides = (roles.connectivity.sides ?? []).map((side) => side.map(({ name }) => name).join(", "));
  return [
    "A fault took effect, and all went on correctly.",
    ...(cutOff ? [`Still cut off, and owing nothing: ${cutOff}.`] : []),
    ...(faulty ? [`Left faulty, and owing nothing: ${faulty}.`] : []),
    ...(sides.length > 1 ? [`Still apart, and each going on by itself: ${sides.join(" | ")}.`] : []),
  ].join(" ");
}

function peerCrash({ roles }: Facts): string | undefined {
  const crash = crashesOf(roles.peers).find(({ injected }) => !injected);
  return (
    crash &&
    `${describeExit(crash)}, though no fault had left it faulty.${crash.log ? ` Its log ends:\n${crash.log}` : ""}`
  );
}

/** Each rule gives its reason if it fits. The first that fits wins. */
const RULES: [Outcome, (facts: Facts) => string | undefined][] = [
  ["error", failure],
  ["general-safety", (f) => f.generalSafety[0]?.message ?? describeGarbage(garbageFrom(f, f.roles.peers)[0])],
  ["peer-crash", peerCrash],
  ["peer-hang", (f) => (excuseForStall(f) ? undefined : f.liveness[0]?.message)],
  ["uniform-safety", (f) => f.safety[0]?.message ?? describeGarbage(garbageFrom(f, f.roles.targets)[0])],
  ["undecided", (f) => f.undecided[0]],
  ["unavailable", unavailability],
  ["undecided", (f) => whyVacuous(f.history, serviceOf(f.history))],
  ["not-injected", missedFaults],
  ["signal", (f) => targetExit(f, true)],
  ["assert", (f) => targetExit(f, false)],
  ["hang", targetStall],
  ["detected", detection],
  ["not-activated", (f) => (activationOf(f.history) === "no" ? "What was flipped was never used." : undefined)],
  ["masked", masking],
];

function factsOf(history: History, setup: CheckSetup): Facts {
  const roles = rolesOf(history);
  const rulebook = rulebookOf(serviceOf(history), setup, history.header?.reports);
  const view = viewOf(history, roles, rulebook);
  const claims = { safety: claimsIn(history, rulebook, "safety"), liveness: claimsIn(history, rulebook, "liveness") };
  const [safety, liveness] = [examine(view, claims.safety), examine(view, claims.liveness)];
  const broken = safety.violations.map(({ property }) => property);
  const effects = history.faults.filter(({ phase }) => phase === "effect");
  return {
    history,
    roles,
    view,
    claims,
    undecided: [...safety.undecided, ...liveness.undecided],
    safety: safety.violations,
    liveness: liveness.violations,
    generalSafety:
      roles.targets.length === 0 ? safety.violations : findViolations({ ...view, witnesses: roles.peers }, broken),
    injectedFaults: [...new Set(effects.map(({ fault }) => fault))].sort((a, b) => a - b),
    damagedAt: effects.reduce((first, { leaves, t }) => (leaves === "damaged" ? Math.min(first, t) : first), Infinity),
  };
}

/** A driver that throws at every call is far more likely at fault than the system behind it. */
function doubtAboutDriver({ operations }: History): string | undefined {
  const ended = operations.filter(({ completedAt }) => completedAt !== undefined);
  const allThrew = (f: string): boolean => ended.every((other) => other.f !== f || other.threw);
  const f = [...new Set(ended.map((operation) => operation.f))].find(allThrew);
  const first = ended.find((operation) => operation.f === f);
  return first && `The driver threw at every ${f}, so the stall may be its own: ${first.reason}`;
}

/** Why the harness or the host, and not the stack, may be to blame. */
function doubtAbout(outcome: Outcome, history: History): string | undefined {
  if (outcome === "peer-hang")
    return doubtAboutHang(history) ?? doubtAboutSearch(history, outcome) ?? doubtAboutDriver(history);
  return outcome === "peer-crash" ? doubtAboutSearch(history, outcome) : undefined;
}

function firstFit(facts: Facts): { outcome: Outcome; reason: string } {
  for (const [outcome, rule] of RULES) {
    const reason = rule(facts);
    if (reason === undefined) continue;
    const isJustLate = facts.safety.length === 1 && facts.safety[0]!.property === "timeliness";
    const doubt =
      facts.safety.length === 0
        ? doubtAbout(outcome, facts.history)
        : isJustLate && doubtAboutLateness(facts.history, facts.view);
    return doubt ? { outcome: "error", reason: doubt } : { outcome, reason };
  }
  return { outcome: "clean", reason: "No fault was planned, and all went on correctly." };
}

/** Puts a trial in its one outcome class, by its history alone. */
export function classify(history: History, setup: CheckSetup = {}): Judgement {
  const facts = factsOf(history, setup);
  const { outcome, reason } = firstFit(facts);
  const damaged = facts.damagedAt !== Infinity;
  const atPeers = (violation: Violation): Violation =>
    facts.generalSafety.find(({ property }) => property === violation.property) ?? violation;
  const broken = [...facts.safety.map(atPeers), ...(excuseForStall(facts) ? [] : facts.liveness)];
  // With fewer answers to go by, operations can only break fewer properties, and the search for an order is costly.
  const suspects = history.operations.length > 0 ? facts.safety.map(({ property }) => property) : facts.claims.safety;
  return {
    outcome,
    reason,
    violations: isViolation(outcome) ? broken : [],
    injectedFaults: facts.injectedFaults,
    damaged,
    activated: activationOf(history),
    fate: fateOf(history, outcome, facts.view, suspects),
    failSilenceViolation: damaged && isViolation(outcome),
  };
}
