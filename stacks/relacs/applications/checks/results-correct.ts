import type { CustomProperty } from "failsilent";
import { livesIn, recorded } from "./stays.js";

const BLOCK = 100;

/** For each job, the sum of the primes in its block. A sieve, so that a flaw in the workers' own arithmetic shows too. */
function expectedOf(jobs: number): number[] {
  const sums = Array<number>(jobs).fill(0);
  const isComposite = new Uint8Array(jobs * BLOCK);
  for (let number = 2; number < isComposite.length; number++) {
    if (isComposite[number]) continue;
    sums[Math.floor(number / BLOCK)]! += number;
    for (let multiple = number * number; multiple < isComposite.length; multiple += number) isComposite[multiple] = 1;
  }
  return sums;
}

/** A worker that finishes has the right result for every job. */
export default {
  name: "results-correct",
  check(history) {
    let oracle: number[] = [];
    for (const life of livesIn(history)) {
      for (const { jobs, values } of recorded(life, "finished")) {
        if (oracle.length < jobs) oracle = expectedOf(jobs);
        for (let job = 0; job < jobs; job++) {
          if (values[job] === oracle[job]) continue;
          return `${life[0]!.process} finished with ${values[job]} for the job ${job}, and not ${oracle[job]}.`;
        }
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
