import { testSchedules } from "./support/conformance.js";
import { groupRpc, MODELS, randomRpcSchedule } from "./support/group-rpc.js";

for (const failures of MODELS) testSchedules(groupRpc, failures, (seed) => randomRpcSchedule(failures, seed), 6);
