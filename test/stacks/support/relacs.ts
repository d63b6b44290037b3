import { type PartitionScheduleOptions, partitionSchedule } from "../../../stacks/kit/simulator/partition-schedule.js";
import type { Schedule } from "../../../stacks/kit/simulator/schedule.js";
import { withApplication } from "../../../stacks/relacs/applications/application-stack.js";
import { Relacs } from "../../../stacks/relacs/relacs.js";
import { Subject } from "./subjects.js";

export const relacs = new Subject(
  "relacs",
  withApplication((env) => new Relacs(env)),
);

const OPENINGS = ["data", "flush", "flush", "propose", "propose", "decide", "decide", "invite", "offer", "merged"];

export const relacsFaults: PartitionScheduleOptions = {
  params: relacs.params,
  triggerCodes: OPENINGS.map((type) => relacs.code(type)),
  corruption: true,
  joinsAndLeaves: true,
  lastingSplits: true,
};

/** Even seeds have the fixed detector. */
export function relacsSchedule(agreement: "weak" | "strong", seed: number): Schedule {
  const detector = seed % 2 === 0 ? "fixed" : "adaptive";
  return partitionSchedule(seed, {
    ...relacsFaults,
    laggingLinks: true,
    params: { ...relacs.params, agreement, detector },
  });
}
