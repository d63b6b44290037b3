import { withBitFlipped } from "../../../stacks/kit/simulator/inject.js";
import type { Simulation } from "../../../stacks/kit/simulator/simulation.js";
import { FRAME_TYPE_OFFSET } from "../../../stacks/kit/wire/frames.js";

/** Picks the bit to flip. Bit 0 is the highest of the first byte. */
export type Aim = (bytes: Buffer) => number;

/** The lowest bit of the first letter of a word in the message. */
export function wordIn(word: string): Aim {
  return (bytes) => {
    if (!bytes.includes(word)) throw new Error(`the message does not hold the word ${word}`);
    return 8 * bytes.indexOf(word) + 7;
  };
}

/** Damages the next frame or datagram with this type code that goes from one node to another. */
export function damageNext(simulation: Simulation, from: number, to: number, code: number, aim: Aim): void {
  const node = simulation.nodes[from]!;
  let done = false;
  const damage = (receiver: number, bytes: Buffer, typeOffset: number): Buffer => {
    if (done || receiver !== to || bytes[typeOffset] !== code) return bytes;
    done = true;
    return withBitFlipped(bytes, aim(bytes));
  };
  node.interceptors.add((receiver, frame) => damage(receiver, frame, FRAME_TYPE_OFFSET));
  const send = node.sendDatagram.bind(node);
  node.sendDatagram = (port, receiver, bytes) => send(port, receiver, damage(receiver, bytes, 0));
}

export function detections({ history }: Simulation): string[] {
  return history.flatMap((event) => (event.type === "detected" ? [`${event.node} ${event.reason}`] : []));
}

export function deaths({ failures }: Simulation): string[] {
  return failures.map(({ node, error }) => `${node} ${error}`);
}
