import type { Random } from "../campaign/random.js";

/** What a mix has settled before a fault's own fields are drawn. */
export interface Draw {
  /** A node that is not faulty at the time. */
  node: string;
  others: string[];
  /** A duration, as it is written. */
  lasts: string;
  /** Every variant tolerates restarts. */
  restarts: boolean;
  random: Random;
}

export interface Ingredient {
  /** Whether a stack must expect it, so that it is in a mix by default. TCP promises what UDP does not. */
  isExpected: boolean | "on UDP";
  /** It leaves its node faulty. */
  takesNode?: boolean;
  /** The fault as it is written, less its type and its start. */
  fields(draw: Draw): object;
}

function partitionFields({ node, others, lasts, random }: Draw): object {
  const shapes: object[] = [{ isolate: node }, { from: node }, { to: node }];
  if (others.length >= 2) shapes.push({ bridge: node });
  if (others.length >= 3)
    shapes.push({ groups: [[node, ...random.shuffled(others).slice(0, (others.length - 1) >> 1)]] });
  const flap = random.fraction() < 0.2 ? { flap: `${random.integer(30, 100)}ms` } : {};
  return { ...random.pick(shapes), ...flap, for: lasts };
}

function delayFields({ node, lasts, random }: Draw): object {
  const by = random.integer(2, 50);
  return { from: node, by: `${by}ms`, jitter: `${random.integer(0, by)}ms`, for: lasts };
}

const someMessages = ({ node, lasts, random }: Draw): object => ({
  from: node,
  probability: random.integer(10, 50) / 100,
  for: lasts,
});

const oneNode = ({ node, lasts }: Draw): object => ({ node, for: lasts });

export const INGREDIENTS = {
  crash: {
    isExpected: true,
    takesNode: true,
    fields: ({ node, lasts, restarts }) => (restarts ? { node, restartAfter: lasts } : { node }),
  },
  pause: { isExpected: true, fields: oneNode },
  partition: { isExpected: true, fields: partitionFields },
  delay: { isExpected: true, fields: delayFields },
  bandwidth: {
    isExpected: true,
    fields: ({ node, lasts, random }) => ({ from: node, rate: `${random.integer(10, 1000)}kB/s`, for: lasts }),
  },
  drop: { isExpected: "on UDP", fields: someMessages },
  duplicate: { isExpected: "on UDP", fields: someMessages },
  reorder: { isExpected: "on UDP", fields: someMessages },
  omission: {
    isExpected: false,
    fields: (draw) => ({ ...oneNode(draw), direction: draw.random.pick(["send", "receive"]) }),
  },
  reset: { isExpected: false, fields: ({ node, lasts }) => ({ from: node, for: lasts }) },
  corrupt: { isExpected: false, takesNode: true, fields: oneNode },
  "memory-flip": { isExpected: false, takesNode: true, fields: ({ node }) => ({ node }) },
} satisfies Record<string, Ingredient>;

export type Kind = keyof typeof INGREDIENTS;
export const KIND_NAMES = Object.keys(INGREDIENTS) as Kind[];
