import type { CustomProperty } from "failsilent";
import { broughtInto, recorded, runsAfterReconciling, viewsIn } from "./stays.js";

/** A reconciled worker runs at most an even share of the view's open jobs, so they get done only if all take part. */
export default {
  name: "every-worker-used",
  check(history) {
    for (const stays of viewsIn(history)) {
      const [reconciled] = recorded(stays, "reconciled");
      if (!reconciled) continue;
      const open = reconciled.jobs - broughtInto(stays).size;
      for (const stay of stays) {
        const { process, view, members } = stay;
        const runs = runsAfterReconciling(stay).length;
        if (runs <= Math.ceil(open / members.length)) continue;
        return `${process} ran ${runs} of the ${open} open jobs in the view ${view}, which has ${members.length} workers.`;
      }
    }
    return undefined;
  },
} satisfies CustomProperty;
