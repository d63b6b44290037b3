import { integrity } from "../properties/integrity.js";
import { weakCausal, weakFifo } from "../properties/sender-order.js";
import { timeliness } from "../properties/timeliness.js";
import { totalOrder } from "../properties/total-order.js";
import type { Property } from "../property.js";
import {
  deliveryLiveness,
  initialView,
  sameViewDelivery,
  senderInclusion,
  sendingViewDelivery,
  strongViewSynchrony,
  viewSynchrony,
} from "./deliveries-in-views.js";
import { changeExecution, viewAccuracy, viewCompleteness, viewSharing } from "./final-views.js";
import { localFifo, validity } from "./own-deliveries.js";
import { groupConsistency, selfInclusion, stateAgreement, viewAgreement } from "./view-contents.js";
import { mergingRule, partitioningRule, viewCoherency, viewOrder } from "./view-succession.js";
import { withinGroups } from "./within-groups.js";

/** Of partitionable views, under any workload. */
export const MEMBERSHIP_PROPERTIES = {
  "view-agreement": viewAgreement,
  "state-agreement": stateAgreement,
  "self-inclusion": selfInclusion,
  "group-consistency": groupConsistency,
  "view-order": viewOrder,
  "merging-rule": mergingRule,
  "partitioning-rule": partitioningRule,
  "view-coherency": viewCoherency,
  "view-accuracy": viewAccuracy,
  "view-completeness": viewCompleteness,
  "view-sharing": viewSharing,
  "change-execution": changeExecution,
} satisfies Record<string, Property>;

/** All that a history of broadcasts in partitionable views can be held to. */
export const PARTITIONABLE_PROPERTIES = {
  ...MEMBERSHIP_PROPERTIES,
  integrity,
  validity,
  "delivery-liveness": deliveryLiveness,
  "initial-view": initialView,
  "same-view-delivery": sameViewDelivery,
  "sender-inclusion": senderInclusion,
  "sending-view-delivery": sendingViewDelivery,
  "view-synchrony": viewSynchrony,
  "strong-view-synchrony": strongViewSynchrony,
  "local-fifo": localFifo,
  "weak-fifo": withinGroups(weakFifo),
  "weak-causal": withinGroups(weakCausal),
  "total-order": withinGroups(totalOrder),
  timeliness,
} satisfies Record<string, Property>;

/** For each property that presumes one primary partition, the nearest that does not. */
export const NEAREST_PARTITIONABLE: Record<string, keyof typeof PARTITIONABLE_PROPERTIES> = {
  agreement: "delivery-liveness",
  "uniform-agreement": "delivery-liveness",
  "uniform-total-order": "total-order",
  "generalized-order": "total-order",
  "conflict-order": "total-order",
  fifo: "weak-fifo",
  causal: "weak-causal",
  "view-integrity": "group-consistency",
  "view-permission": "group-consistency",
  "view-installation": "view-sharing",
  "view-prefix": "total-order",
};
