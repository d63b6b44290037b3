import type { CustomProperty } from "failsilent";
import { broughtInto, livesIn, runsAfterReconciling, viewsIn } from "./stays.js";

/** No worker runs a job whose result it holds. Once reconciled, it runs none that a member brought, or that another runs. */
export default {
  name: "no-recomputation",
  check(history) {
    for (const life of livesIn(history)) {
      const held = new Set<number>();
      for (const { kind, data } of life.flatMap(({ entries }) => entries)) {
        if (kind === "learnt") for (const job of data.jobs) held.add(job);
        if (kind === "ran" && held.has(data.job))
          return `${life[0]!.process} ran the job ${data.job}, whose result it held.`;
      }
    }
    for (const stays of viewsIn(history)) {
      const brought = broughtInto(stays);
      const runners = new Map<number, string>();
      for (const stay of stays) {
        for (const job of runsAfterReconciling(stay)) {
          const run = `${stay.process} ran the job ${job} after reconciling in the view ${stay.view}`;
          if (brought.has(job)) return `${run}, into which a member had brought its result.`;
          if (runners.has(job)) return `${run}, and so did ${runners.get(job)}.`;
          runners.set(job, stay.process);
        }
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
