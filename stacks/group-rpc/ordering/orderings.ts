import type { Environment } from "../../kit/environment.js";
import { choiceParam, countParam, positiveParam } from "../../kit/params.js";
import type { FailureModel } from "../failure-models.js";
import type { Network } from "../links/links.js";
import type { Membership } from "../membership.js";
import type { Signatures } from "../signatures.js";
import { Atomicity } from "./atomicity.js";
import { FifoOrder } from "./fifo-order.js";
import { SignedAgreement } from "./signed-agreement.js";
import type { Release, Stage } from "./stage.js";
import { TotalOrder } from "./total-order.js";
import { Uniqueness } from "./uniqueness.js";

interface Ordering {
  isAtomic?: boolean;
  isTotal?: boolean;
  isFifo?: boolean;
}

const ORDERINGS: Record<string, Ordering> = {
  none: {},
  fifo: { isFifo: true },
  atomic: { isAtomic: true },
  "atomic-fifo": { isAtomic: true, isFifo: true },
  total: { isAtomic: true, isTotal: true },
  "total-fifo": { isAtomic: true, isTotal: true, isFifo: true },
};

export interface StageSetup {
  model: FailureModel;
  network: Network;
  membership: Membership;
  signatures: Signatures;
}

/** Whether calls pass through signed agreement, which is atomic and total at once. */
export function usesAgreement(env: Environment, model: FailureModel): boolean {
  return choiceParam(env, "ordering", ORDERINGS).isAtomic === true && model.isSigned === true;
}

/** The stages that the parameters ask for, first to last. The very last executes the call. */
export function stagesFor(env: Environment, setup: StageSetup, execute: Release): Stage[] {
  const { model, network, membership, signatures } = setup;
  const { isAtomic, isTotal, isFifo } = choiceParam(env, "ordering", ORDERINGS);
  const flushMs = positiveParam(env, "flushMs");
  const gossip = {
    every: countParam(env, "gossipEvery", 1),
    fanOut: countParam(env, "gossipTo", 0) || Infinity,
    flushMs,
  };
  const agreement = { faulty: model.faulty, roundMs: positiveParam(env, "roundMs"), signatures };
  const order = { flushMs, relays: model.eviction === "vote" };

  const stages: Stage[] = [{ onCall: execute }];
  const putFirst = (create: (release: Release) => Stage): void => {
    const next = stages[0]!;
    stages.unshift(create((call) => next.onCall(call)));
  };
  if (isFifo) putFirst((release) => new FifoOrder(env, release));
  // Each ordering drops repeated calls by itself.
  if (model.isSigned && !isAtomic && !isFifo) putFirst((release) => new Uniqueness(env, release));
  if (usesAgreement(env, model)) putFirst((release) => new SignedAgreement(env, network, agreement, release));
  else {
    if (isTotal) putFirst((release) => new TotalOrder(env, network, membership, order, release));
    if (isAtomic) putFirst((release) => new Atomicity(env, network, gossip, release));
  }
  return stages;
}
