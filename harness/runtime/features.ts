/** What faults can need of a runtime, beyond starting and signalling processes. */
export const FEATURES = {
  tap: "message faults",
  partition: "partitions",
  memory: "memory flips",
  tracing: "stack and text flips",
  activation: "tracking whether a flipped byte is used",
  confinement: "confinement for flipped processes",
};

export type Feature = keyof typeof FEATURES;
export const FEATURE_NAMES = Object.keys(FEATURES) as Feature[];

/** The features that are missing, each with its cause and its cure. */
export type Lacks = Partial<Record<Feature, string>>;
