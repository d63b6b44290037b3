import type { CustomProperty } from "failsilent";
import { valueOfJob } from "../computation/job.js";
import { livesIn, recorded } from "./stays.js";

/** A worker that finishes has the results of one process that runs all jobs undisturbed. */
export default {
  name: "results-correct",
  check(history) {
    const oracle: number[] = [];
    for (const life of livesIn(history)) {
      for (const { jobs, values } of recorded(life, "finished")) {
        for (let job = 0; job < jobs; job++) {
          oracle[job] ??= valueOfJob(job);
          if (values[job] === oracle[job]) continue;
          return `${life[0]!.process} finished with ${values[job]} for the job ${job}, and not ${oracle[job]}.`;
        }
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
