import type { Incarnation } from "../../history/history.js";
import { type Counterexample, counterexample, idOf, nameOf, type Property, type View } from "../property.js";
import { checkSendingViews } from "../sending-view.js";
import {
  type Deeds,
  doneInTwoViews,
  strongDisagreement,
  undoneInLastView,
  weakDisagreement,
} from "./agreement-on-deeds.js";
import { findInGroups, lists, ofGroup, titleOf, witnessedStays } from "./view-graph.js";

/** How deliveries and views are ordered with each other. */

function ofDeliveries(
  kind: Property["kind"],
  holdsWhen: string,
  find: (view: View, deeds: Deeds<number>) => Counterexample | undefined,
): Property {
  const check = (view: View): Counterexample | undefined =>
    find(view, { verb: "delivered", of: ({ delivered }) => delivered, idOf: (message) => view.messages.id[message]! });
  return { kind, holdsWhen, check };
}

export const viewSynchrony = ofDeliveries(
  "safety",
  "Two processes that go from one view to the same next one have delivered the same messages in it",
  weakDisagreement,
);

export const strongViewSynchrony = ofDeliveries(
  "safety",
  "All processes that a view and its direct successor both list have delivered the same messages in the first",
  strongDisagreement,
);

export const sameViewDelivery = ofDeliveries(
  "safety",
  "All nodes that deliver a message do so in the same view",
  doneInTwoViews,
);

export const deliveryLiveness = ofDeliveries(
  "liveness",
  "What a correct node delivers in its last view, every correct member that it can reach delivers in that view",
  undoneInLastView,
);

export const initialView: Property = {
  kind: "safety",
  holdsWhen: "A process delivers a message only while it is in a view of the message's group",
  check: (view) =>
    findInGroups(view, (group) => {
      const stray = [...group.strays].find(([{ node }]) => view.witnesses.includes(node));
      if (!stray) return undefined;
      const [process, [message]] = stray;
      const sentence = `${nameOf(process)} delivered ${idOf(view.messages, message!)} while it was in no view${ofGroup(group)}.`;
      return counterexample(view, sentence, [process], [message!]);
    }),
};

export const senderInclusion: Property = {
  kind: "safety",
  holdsWhen: "The view in which a message is delivered lists its sender",
  check(view) {
    const senderOf = (message: number): Incarnation => view.messages.sender[message]!;
    for (const { process, delivered, view: present } of witnessedStays(view)) {
      const message = delivered.find((each) => !lists(present, senderOf(each)));
      if (message === undefined) continue;
      const sentence =
        `${nameOf(process)} delivered ${idOf(view.messages, message)} in ${titleOf(present)}, ` +
        `which does not list its sender, ${nameOf(senderOf(message))}.`;
      return counterexample(view, sentence, [process, senderOf(message)], [message]);
    }
    return undefined;
  },
};

export const sendingViewDelivery: Property = {
  kind: "safety",
  needs: ["sends"],
  holdsWhen: "A message is delivered in the view in which it was sent",
  check: (view) =>
    checkSendingViews(
      view,
      witnessedStays(view),
      (stay) => stay.view,
      (stay) => titleOf(stay.view),
    ),
};
