import { type Incarnation, isFor, NONE } from "../../history/history.js";
import { quote } from "../../input/wording.js";
import { type Counterexample, counterexample, idOf, nameOf, type Property, type View } from "../property.js";

function hex(crc: number): string {
  return crc.toString(16).padStart(8, "0");
}

function checkIncarnation(view: View, incarnation: Incarnation, seen: Uint8Array): Counterexample | undefined {
  const { messages } = view;
  const { delivered, deliveredCrc } = incarnation;
  for (let i = 0; i < delivered.length; i++) {
    const message = delivered[i]!;
    const sent = messages.crc[message]!;
    const got = deliveredCrc[i]!;
    const group = messages.group.get(message);
    let flaw: string | undefined;
    if (!messages.sender[message]) flaw = ", which nobody broadcast";
    else if (!isFor(messages, message, incarnation.node.name)) flaw = ", which was not for it";
    else if ((incarnation.deliveredIn?.get(i) ?? group) !== group)
      flaw = ` in the group ${quote(incarnation.deliveredIn!.get(i)!)}, but it was sent to ${quote(group!)}`;
    else if (seen[message]) flaw = ` twice, as its deliveries ${delivered.indexOf(message) + 1} and ${i + 1}`;
    else if (got !== sent && got !== NONE && sent !== NONE) {
      flaw = ` with another payload than was broadcast (CRC-32 ${hex(got)}, not ${hex(sent)})`;
    }
    if (flaw) {
      const sentence = `${nameOf(incarnation)} delivered ${idOf(messages, message)}${flaw}.`;
      return counterexample(view, sentence, [incarnation], [message]);
    }
    seen[message] = 1;
  }
  for (let i = 0; i < delivered.length; i++) seen[delivered[i]!] = 0;
  return undefined;
}

export const integrity: Property = {
  kind: "safety",
  holdsWhen: "No node delivers an id twice, one that nobody broadcast, or with another payload",
  check(view: View): Counterexample | undefined {
    const seen = new Uint8Array(view.messages.id.length);
    for (const incarnation of view.witnesses.flatMap((node) => node.incarnations)) {
      const found = checkIncarnation(view, incarnation, seen);
      if (found) return found;
    }
    return undefined;
  },
};
