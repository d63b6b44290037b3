import {
  doneInTwoViews,
  strongDisagreement,
  undoneInLastView,
  weakDisagreement,
} from "../../partitionable/agreement-on-deeds.js";
import { agreement } from "../../properties/agreement.js";
import { fifo, weakFifo } from "../../properties/sender-order.js";
import { totalOrder } from "../../properties/total-order.js";
import type { Property } from "../../property.js";
import { overExecutions } from "./as-deliveries.js";
import { atMostOnce } from "./at-most-once.js";
import { processesOf } from "./call-records.js";
import { inViews, replyCompleteness, replyCoverage } from "./in-views.js";
import { correctResult, replyAgreement, replyValidity } from "./results.js";
import { callAvailability, returnsValue, selfCompletion, termination } from "./termination.js";

const SILENT_SERVERS = 'Calls returned, but no server reported an execution. Have each print an "execute" line.';

/** Servers that report nothing would keep any property of executions. */
function unlessSilent(property: Property): Property {
  return {
    ...property,
    check(view) {
      const isHeard = processesOf(view.nodes).some(({ marks }) => marks.some(({ event }) => event.type === "execute"));
      const isSilent = !isHeard && view.operations.some(({ outcome }) => outcome === "ok");
      return isSilent ? { undecided: SILENT_SERVERS } : property.check(view);
    },
  };
}

const OF_EXECUTIONS: Record<string, Property> = {
  integrity: atMostOnce,
  "reply-agreement": replyAgreement,
  agreement: overExecutions(agreement, "What one correct server executes, every correct server executes"),
  fifo: overExecutions(fifo, "A correct server executes a call only after all earlier calls of its client"),
  "weak-fifo": overExecutions(weakFifo, "As fifo, for two calls that the server both executes"),
  "total-order": overExecutions(totalOrder, "No two correct servers execute two calls in opposite orders"),
  "same-view-delivery": inViews(
    "safety",
    doneInTwoViews,
    "internal calls",
    "All executions of an internal call are in one view",
  ),
  "view-synchrony": inViews(
    "safety",
    weakDisagreement,
    "all calls",
    "Servers that go from one view to the same next have executed the same calls in it",
  ),
  "strong-view-synchrony": inViews(
    "safety",
    strongDisagreement,
    "all calls",
    "As view-synchrony, for all that both views list",
  ),
  "delivery-liveness": inViews(
    "liveness",
    undoneInLastView,
    "all calls",
    "What a correct server executes in its last view, the correct members of that view execute",
  ),
};

export const INVOCATION_PROPERTIES: Record<string, Property> = {
  "correct-result": correctResult,
  "reply-validity": replyValidity,
  termination,
  validity: returnsValue,
  availability: callAvailability,
  "self-completion": selfCompletion,
  "reply-coverage": replyCoverage,
  "reply-completeness": replyCompleteness,
  ...Object.fromEntries(Object.entries(OF_EXECUTIONS).map(([name, property]) => [name, unlessSilent(property)])),
};

/** What any service that executes calls at most once keeps. */
export const DEFAULT_CALL_CLAIMS = ["integrity", "correct-result", "reply-validity", "termination", "availability"];
