import { durability } from "./groups/durability.js";
import { changeExecution, viewAccuracy, viewInstallation } from "./groups/membership-liveness.js";
import { stateAgreement, viewAgreement, viewIntegrity, viewPermission } from "./groups/membership-safety.js";
import { overLives } from "./groups/recast.js";
import {
  initialView,
  sameViewDelivery,
  sendingViewDelivery,
  viewPrefix,
  viewSynchrony,
} from "./groups/view-synchrony.js";
import { NEAREST_PARTITIONABLE, PARTITIONABLE_PROPERTIES } from "./partitionable/partitionable-table.js";
import { isPartitionable } from "./partitionable/view-graph.js";
import { agreement, uniformAgreement } from "./properties/agreement.js";
import { amongCorrect, generalizedOrder } from "./properties/generalized-order.js";
import { integrity } from "./properties/integrity.js";
import { pairwise } from "./properties/pairwise.js";
import { causal, fifo, weakCausal, weakFifo } from "./properties/sender-order.js";
import { timeliness } from "./properties/timeliness.js";
import { totalOrder } from "./properties/total-order.js";
import { uniformTotalOrder } from "./properties/uniform-total-order.js";
import { validity } from "./properties/validity.js";
import type { Counterexample, Property, View } from "./property.js";

/** Of broadcasts. services/ gives these names, and three more, their meaning for operations. */
export const PROPERTIES = {
  integrity: overLives(integrity),
  validity: overLives(validity),
  agreement: overLives(agreement),
  "uniform-agreement": overLives(uniformAgreement),
  "total-order": overLives(totalOrder),
  "uniform-total-order": overLives(pairwise(uniformTotalOrder)),
  fifo: overLives(fifo),
  causal: overLives(causal),
};

/** The further ones of broadcasts. A user's own property may have one of these names, and then stands for it. */
export const GROUP_PROPERTIES = {
  "generalized-order": overLives(pairwise(generalizedOrder)),
  "conflict-order": overLives(amongCorrect(pairwise(generalizedOrder))),
  "weak-fifo": overLives(weakFifo),
  "weak-causal": overLives(weakCausal),
  timeliness: overLives(timeliness),
  "view-agreement": viewAgreement,
  "view-integrity": viewIntegrity,
  "view-permission": viewPermission,
  "view-installation": viewInstallation,
  "change-execution": changeExecution,
  "view-accuracy": viewAccuracy,
  "state-agreement": stateAgreement,
  "initial-view": initialView,
  "view-synchrony": viewSynchrony,
  "same-view-delivery": sameViewDelivery,
  "sending-view-delivery": sendingViewDelivery,
  "view-prefix": viewPrefix,
  durability,
} satisfies Record<string, Property>;

export type PropertyName = keyof typeof PROPERTIES;
export const PROPERTY_NAMES = Object.keys(PROPERTIES) as PropertyName[];

export const GROUP_PROPERTY_NAMES = Object.keys(GROUP_PROPERTIES) as (keyof typeof GROUP_PROPERTIES)[];

export const RESERVED_NAMES = [...PROPERTY_NAMES, "linearizability", "uniqueness", "availability"] as const;

type PartitionableName = keyof typeof PARTITIONABLE_PROPERTIES;

/** Those that mean nothing unless views split and merge. */
export const PARTITIONABLE_NAMES = (Object.keys(PARTITIONABLE_PROPERTIES) as PartitionableName[]).filter(
  (name) => !(name in PROPERTIES || name in GROUP_PROPERTIES),
);

/** The further ones of the services `calls` and `tuple-space`. */
const SERVICE_NAMES = [
  "correct-result",
  "reply-validity",
  "reply-agreement",
  "termination",
  "self-completion",
  "reply-coverage",
  "reply-completeness",
  "tuple-stability",
  "statement-atomicity",
  "strong-probes",
  "oldest-match",
  "replica-agreement",
  "failure-notification",
  "failure-accuracy",
  "counter-integrity",
  "counter-survival",
  "task-uniqueness",
  "task-completion",
] as const;

export const CLAIM_NAMES = [
  ...RESERVED_NAMES,
  ...GROUP_PROPERTY_NAMES,
  ...PARTITIONABLE_NAMES,
  ...SERVICE_NAMES,
] as const;

/** Says so, with the cure, if one of the properties is about another kind of views than is reported. */
export function whyOfOtherViews(
  names: readonly string[],
  reports: readonly string[] | undefined,
  hasBroadcasts: boolean,
): string | undefined {
  if (!isPartitionable(reports)) {
    const name = names.find((each) => PARTITIONABLE_NAMES.includes(each as PartitionableName));
    return (
      name &&
      `${name} is about views that split and merge. Have the nodes print "install", and list partitionable-views under "reports".`
    );
  }
  // A service gives the names of the broadcast properties meanings of its own.
  const isPrimary = (name: string): boolean =>
    Object.hasOwn(NEAREST_PARTITIONABLE, name) && (hasBroadcasts || name.startsWith("view-"));
  const name = names.find(isPrimary);
  return (
    name &&
    `${name} presumes one primary partition, whereas with partitionable-views every side goes on by itself. Claim ${NEAREST_PARTITIONABLE[name]} in its place.`
  );
}

/** The first of the properties that needs a kind of report which is not among `reports`, and that kind. */
export function unreportedNeed(
  names: readonly string[],
  rulebook: Record<string, Property>,
  reports: readonly string[] = [],
): { name: string; kind: string } | undefined {
  const needs = names.flatMap((name) => (rulebook[name]?.needs ?? []).map((kind) => ({ name, kind })));
  return needs.find(({ kind }) => !reports.includes(kind));
}

/** The name of a bundled property, or of a user's own. */
export type ClaimName = (typeof CLAIM_NAMES)[number] | (string & {});

export interface Violation extends Counterexample {
  property: ClaimName;
}

/** One violation for each of the properties that does not hold, and a reason for each that could not be decided. */
export function examine(view: View, properties: readonly string[]): { violations: Violation[]; undecided: string[] } {
  const violations: Violation[] = [];
  const undecided: string[] = [];
  for (const property of properties) {
    const found = view.rulebook[property]!.check(view);
    if (found && "undecided" in found) undecided.push(`${property} is undecided. ${found.undecided}`);
    else if (found) violations.push({ property, ...found });
  }
  return { violations, undecided };
}

export function findViolations(view: View, properties: readonly string[]): Violation[] {
  return examine(view, properties).violations;
}
