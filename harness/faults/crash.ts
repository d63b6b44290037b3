import { z } from "zod";
import { nodeName, timeRange } from "../campaign/fields.js";
import { defineFault, startFields } from "./fault-type.js";

const SIGNALS = [
  "SIGKILL",
  "SIGTERM",
  "SIGSEGV",
  "SIGABRT",
  "SIGBUS",
  "SIGILL",
  "SIGINT",
  "SIGHUP",
  "SIGQUIT",
] as const;

export const crash = defineFault({
  summary: "Ends a node with a signal, and may start it again",
  schema: z.strictObject({
    type: z.literal("crash"),
    node: nodeName,
    ...startFields,
    signal: z.enum(SIGNALS).default("SIGKILL"),
    restartAfter: timeRange.optional().describe("Starts the node again this long after its exit."),
    data: z.enum(["kept", "wiped"]).optional().describe("What a restart finds in the data folder. Default: kept."),
  }),
  needs: [],
  problems: ({ data, restartAfter }) =>
    data && !restartAfter ? [{ path: ["data"], message: 'only a restart looks at the data. Add "restartAfter".' }] : [],
  async inject({ node, signal, restartAfter, data }, stage): Promise<void> {
    stage.record({ phase: "start", node });
    const exited = await stage.agent(node).kill(stage.fault, signal, stage.settleMs);
    if (!exited || restartAfter === undefined) return;
    await stage.sleep(restartAfter);
    await stage.agent(node).restart(data === "wiped");
    stage.record({ phase: "end", node });
  },
});
