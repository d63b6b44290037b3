// Schedules for the applications on relacs.

import { partitionSchedule } from "../../../stacks/kit/simulator/partition-schedule.js";
import { Random } from "../../../stacks/kit/simulator/random.js";
import { LOAD_MS } from "../../../stacks/kit/simulator/random-schedule.js";
import { type Fault, linksBetween, QUIET_NETWORK, type Schedule } from "../../../stacks/kit/simulator/schedule.js";
import type { Simulation } from "../../../stacks/kit/simulator/simulation.js";
import { relacs, relacsFaults } from "./relacs.js";
import { steadyLoad } from "./subjects.js";

/** Shifting partitions, with further cuts in the moments after an install, when vectors and updates are under way. */
export function applicationSchedule(application: string, seed: number): Schedule {
  const random = new Random(seed);
  const schedule = partitionSchedule(seed, {
    ...relacsFaults,
    params: { ...relacs.params, application, threads: random.pick([1, 2]), jobs: random.pick([30, 120, 200]) },
    joinsAndLeaves: false,
  });
  const all = Array.from({ length: schedule.nodes }, (_, node) => node);
  const cuts = Array.from({ length: random.integer(0, 3) }, (): Fault => {
    const [order, size] = [random.shuffled(all), random.integer(1, all.length - 1)];
    return {
      type: "cut",
      at: random.between(0, LOAD_MS),
      when: {
        node: random.pick(all),
        reports: "install",
        skip: random.integer(0, 1),
        delayMs: random.pick([0, 2, 10]),
      },
      forMs: random.between(120, 400),
      links: linksBetween(order.slice(0, size), order.slice(size)),
    };
  });
  return { ...schedule, faults: [...schedule.faults, ...cuts] };
}

/** Four nodes on a quiet network, under load from 100 ms to 1.3 s. */
export function scenario(application: string, faults: Fault[], changes: Partial<Schedule> = {}): Schedule {
  return {
    seed: 1,
    nodes: 4,
    network: QUIET_NETWORK,
    broadcasts: steadyLoad({ count: 40, everyMs: 30, senders: [0, 1, 2, 3], from: 100, size: 20 }),
    faults,
    settleMs: 2000,
    ...changes,
    params: { ...relacs.params, application, detector: "fixed", threads: 1, jobs: 120, jobMs: 100, ...changes.params },
  };
}

export const LASTING_SPLIT: Fault = { type: "cut", at: 300, links: linksBetween([0, 1], [2, 3]) };
export const SPLIT_AND_HEAL: Fault = { ...LASTING_SPLIT, forMs: 500 };
export const RESTART: Fault = { type: "crash", node: 1, at: 800, forMs: 100 };

/** The total of a counter over all nodes. */
export function counted({ nodes }: Simulation, name: string): number {
  const totals = nodes.map(({ answers }) => answers.findLast((line) => line.type === "counter" && line.name === name));
  return totals.reduce((sum, { value }) => sum + value, 0);
}
