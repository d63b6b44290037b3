import type { Model } from "../../linearizability/model.js";
import type { Service } from "../service-table.js";
import { statementAtomicity } from "./atomicity.js";
import { taskCompletion, taskUniqueness } from "./bag-of-tasks.js";
import { counterIntegrity, counterSurvival } from "./counter.js";
import { failureAccuracy, failureNotification } from "./failure-tuples.js";
import { oldestMatch, strongProbes } from "./matching.js";
import { tupleSpaceModel } from "./model.js";
import { replicaAgreement } from "./replica-agreement.js";
import { tupleStability } from "./stability.js";

export const tupleSpaceService: Service = {
  model: tupleSpaceModel as Model,
  observers: ["list", "read"],
  properties: {
    "tuple-stability": tupleStability,
    "statement-atomicity": statementAtomicity,
    "strong-probes": strongProbes,
    "oldest-match": oldestMatch,
    "replica-agreement": replicaAgreement,
    "failure-notification": failureNotification,
    "failure-accuracy": failureAccuracy,
    "counter-integrity": counterIntegrity,
    "counter-survival": counterSurvival,
    "task-uniqueness": taskUniqueness,
    "task-completion": taskCompletion,
  },
};
