import { hasSubsets, type Incarnation, isFor, type Messages, type NodeRecord } from "../../history/history.js";
import { counterexample, idOf, nameOf, type Property, type View } from "../property.js";
import { checkSendingViews } from "../sending-view.js";
import { absenceTestOf, isListed, type Stretch, stretchesOf } from "./view-sequence.js";

/** How deliveries and views are ordered with each other. Ids that nobody broadcast concern integrity alone. */

type OwnStretch = Stretch & { process: Incarnation };

function stretchesAt({ messages }: View, nodes: NodeRecord[]): OwnStretch[] {
  const isReal = (message: number): boolean => messages.sender[message] !== undefined;
  return nodes
    .flatMap(({ incarnations }) => incarnations)
    .flatMap((process) =>
      stretchesOf(process).map((stretch) => ({ ...stretch, process, delivered: stretch.delivered.filter(isReal) })),
    );
}

const isInside = ({ view }: Stretch): boolean => view !== undefined && isListed(view);

export const initialView: Property = {
  kind: "safety",
  needs: ["views"],
  holdsWhen: "A node sends and delivers only while it is in a view",
  check(view) {
    for (const stretch of stretchesAt(view, view.witnesses).filter((each) => !isInside(each))) {
      const { process, delivered, sent } = stretch;
      const message = delivered[0] ?? sent[0];
      if (message === undefined) continue;
      const deed = `${delivered.length > 0 ? "delivered" : "sent"} ${idOf(view.messages, message)}`;
      const when = stretch.view ? `after view ${stretch.view.view} had left it out` : "before it had a view";
      return counterexample(view, `${nameOf(process)} ${deed} ${when}.`, [process], [message]);
    }
    return undefined;
  },
};

/** Those of the one's deliveries that are for the other too. */
function sharedWith(messages: Messages, one: OwnStretch, other: OwnStretch): number[] {
  return one.delivered.filter((message) => isFor(messages, message, other.process.node.name));
}

/**
 * Files the stretch among those that it must match, and returns the earlier ones. Without multicast the longest can stand
 * for them all.
 */
function modelsFor<Key>(
  messages: Messages,
  models: Map<Key, OwnStretch[]>,
  key: Key,
  stretch: OwnStretch,
): OwnStretch[] {
  const earlier = models.get(key) ?? [];
  if (hasSubsets(messages)) models.set(key, [...earlier, stretch]);
  else if (stretch.delivered.length > (earlier[0]?.delivered.length ?? -1)) models.set(key, [stretch]);
  return earlier;
}

function lacking(messages: Messages, one: OwnStretch, other: OwnStretch): [OwnStretch, OwnStretch, number] | undefined {
  const has = new Set(other.delivered);
  const message = sharedWith(messages, one, other).find((delivered) => !has.has(delivered));
  return message === undefined ? undefined : [one, other, message];
}

export const viewSynchrony: Property = {
  kind: "safety",
  needs: ["views"],
  holdsWhen: "Two nodes that go from one view to the next have delivered the same messages in it",
  check(view) {
    const { messages } = view;
    const models = new Map<string, OwnStretch[]>();
    const wasOut = new Map(view.witnesses.map((node) => [node, absenceTestOf(node.name, view.views!)]));
    for (const stretch of stretchesAt(view, view.witnesses).filter(isInside)) {
      const { process, next } = stretch;
      const from = stretch.view!.view;
      // Two nodes that were excluded from one view may come back in the same later one.
      if (!next || !isListed(next) || wasOut.get(process.node)!(from, next.view)) continue;
      const passage = `from view ${from} to view ${next.view}`;
      const difference = modelsFor(messages, models, passage, stretch)
        .map((model) => lacking(messages, model, stretch) ?? lacking(messages, stretch, model))
        .find(Boolean);
      if (!difference) continue;
      const [one, other, message] = difference;
      const sentence =
        `${nameOf(one.process)} and ${nameOf(other.process)} both went ${passage}, ` +
        `but only the first had delivered ${idOf(messages, message)} in view ${from}.`;
      return counterexample(view, sentence, [one.process, other.process], [message]);
    }
    return undefined;
  },
};

export const sameViewDelivery: Property = {
  kind: "safety",
  needs: ["views"],
  holdsWhen: "All nodes that deliver a message do so in the same view",
  check(view) {
    const first = new Array<OwnStretch | undefined>(view.messages.id.length);
    for (const stretch of stretchesAt(view, view.witnesses).filter(isInside)) {
      for (const message of stretch.delivered) {
        first[message] ??= stretch;
        const model = first[message];
        if (model.view!.view === stretch.view!.view) continue;
        const sentence =
          `${nameOf(model.process)} delivered ${idOf(view.messages, message)} in view ${model.view!.view}, ` +
          `but ${nameOf(stretch.process)} in view ${stretch.view!.view}.`;
        return counterexample(view, sentence, [model.process, stretch.process], [message]);
      }
    }
    return undefined;
  },
};

export const sendingViewDelivery: Property = {
  kind: "safety",
  needs: ["views", "sends"],
  holdsWhen: "A message is delivered in the view in which it was sent",
  check: (view) =>
    checkSendingViews(
      view,
      stretchesAt(view, view.witnesses).filter(isInside),
      (stretch) => stretch.view!.view,
      (stretch) => `view ${stretch.view!.view}`,
    ),
};

export const viewPrefix: Property = {
  kind: "safety",
  needs: ["views"],
  holdsWhen: "Of what any two nodes deliver in one view, one sequence is a prefix of the other",
  check(view) {
    const { messages } = view;
    const models = new Map<number, OwnStretch[]>();
    for (const stretch of stretchesAt(view, view.witnesses).filter(isInside)) {
      const number = stretch.view!.view;
      for (const model of modelsFor(messages, models, number, stretch)) {
        const [theirs, ours] = [sharedWith(messages, model, stretch), sharedWith(messages, stretch, model)];
        const at = ours.findIndex((message, place) => message !== (theirs[place] ?? message));
        if (at < 0) continue;
        const about = [theirs[at]!, ours[at]!];
        const [one, other] = about.map((message) => idOf(messages, message));
        const place = `${hasSubsets(messages) ? "Common delivery" : "Delivery"} ${at + 1} of view ${number}`;
        const sentence = `${place} was ${one} at ${nameOf(model.process)}, but ${other} at ${nameOf(stretch.process)}.`;
        return counterexample(view, sentence, [model.process, stretch.process], about);
      }
    }
    return undefined;
  },
};
