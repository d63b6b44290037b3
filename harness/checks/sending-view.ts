import type { Incarnation } from "../history/history.js";
import { counterexample, type Finding, idOf, nameOf, type View } from "./property.js";

/** What a process sent and delivered in one view, of a sequence or of a graph. */
interface Doings {
  process: Incarnation;
  sent: number[];
  delivered: number[];
}

/** Finds a delivery in another view than the message was sent in. `keyOf` tells views apart, and `titleOf` names one. */
export function checkSendingViews<Stay extends Doings>(
  view: View,
  stays: Stay[],
  keyOf: (stay: Stay) => unknown,
  titleOf: (stay: Stay) => string,
): Finding {
  const { messages } = view;
  const sentIn = new Array<Stay | undefined>(messages.id.length);
  for (const stay of stays) for (const message of stay.sent) sentIn[message] ??= stay;
  let unreported: number | undefined;
  for (const stay of stays) {
    for (const message of stay.delivered) {
      const [origin, sender] = [sentIn[message], messages.sender[message]!];
      // A faulty sender may have been stopped before its line was out.
      if (!origin && !sender.crash && view.correct.includes(sender.node)) unreported ??= message;
      if (!origin || keyOf(origin) === keyOf(stay)) continue;
      const sentence =
        `${nameOf(origin.process)} sent ${idOf(messages, message)} in ${titleOf(origin)}, ` +
        `but ${nameOf(stay.process)} delivered it in ${titleOf(stay)}.`;
      return counterexample(view, sentence, [origin.process, stay.process], [message]);
    }
  }
  if (unreported === undefined) return undefined;
  return { undecided: `${idOf(messages, unreported)} was delivered, but its sender has no "sent" for it in a view.` };
}
