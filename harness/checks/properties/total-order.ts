import { type Incarnation, NONE } from "../../history/history.js";
import { type DeliveryOrder, deliveryOrders, IN_EARLIER_INCARNATION, NEVER } from "../delivery-order.js";
import { type Counterexample, counterexample, idOf, nameOf, type Property, type View } from "../property.js";

interface Sequence {
  incarnation: Incarnation;
  sequence: Int32Array;
}

/**
 * Whether the sequences merge into one: a message is taken once it heads every sequence that holds it.
 * If they do, no two disagree, and that is known in linear time. If not, they may still be pairwise consistent,
 * as in a-b, b-c, c-a, which the property allows.
 */
function mergeIntoOne(sequences: Int32Array[], messageCount: number): boolean {
  const holdersBehind = new Int32Array(messageCount);
  for (const sequence of sequences) for (let i = 0; i < sequence.length; i++) holdersBehind[sequence[i]!]!++;
  const firstWaiting = new Int32Array(messageCount).fill(NONE);
  const nextWaiting = new Int32Array(sequences.length);
  const cursor = new Int32Array(sequences.length);
  const movable = sequences.map((_, index) => index);
  for (let index = movable.pop(); index !== undefined; index = movable.pop()) {
    if (cursor[index] === sequences[index]!.length) continue;
    const head = sequences[index]![cursor[index]!]!;
    nextWaiting[index] = firstWaiting[head]!;
    firstWaiting[head] = index;
    if (--holdersBehind[head]! > 0) continue;
    for (let waiting = index; waiting !== NONE; waiting = nextWaiting[waiting]!) {
      cursor[waiting]!++;
      movable.push(waiting);
    }
  }
  return sequences.every((sequence, index) => cursor[index] === sequence.length);
}

function findInversion(view: View, one: DeliveryOrder, other: Sequence): Counterexample | undefined {
  let previous = NONE;
  for (const message of other.sequence) {
    const place = one.position[message]!;
    if (place === NEVER || place === IN_EARLIER_INCARNATION) continue;
    if (previous !== NONE && place < one.position[previous]!) {
      const [a, b] = [idOf(view.messages, message), idOf(view.messages, previous)];
      const sentence =
        `${nameOf(one.incarnation)} delivered ${a} before ${b}, ` +
        `but ${nameOf(other.incarnation)} delivered ${b} before ${a}.`;
      return counterexample(view, sentence, [one.incarnation, other.incarnation], [message, previous]);
    }
    previous = message;
  }
  return undefined;
}

export const totalOrder: Property = {
  kind: "safety",
  holdsWhen: "No two correct nodes deliver two messages in opposite orders",
  check(view: View): Counterexample | undefined {
    const all: Sequence[] = [...deliveryOrders(view.messages, view.correct)];
    const sequences = all.map(({ sequence }) => sequence);
    if (mergeIntoOne(sequences, view.messages.id.length)) return undefined;
    let compared = 0;
    for (const one of deliveryOrders(view.messages, view.correct)) {
      for (const other of all.slice(++compared)) {
        const found = findInversion(view, one, other);
        if (found) return found;
      }
    }
    return undefined;
  },
};
