import type { Environment } from "../kit/environment.js";
import { choiceParam, positiveParam } from "../kit/params.js";
import type { OrderClass } from "./order.js";
import { SemanticOrder } from "./semantic-order.js";
import { TotalOrder } from "./total-order.js";

/** The manifest explains each. */
export interface Settings {
  Order: OrderClass;
  heartbeatMs: number;
  suspectMs: number;
  repairMs: number;
  retryMs: number;
  windowBytes: number;
}

export function settingsOf(env: Environment, Order?: OrderClass): Settings {
  return {
    Order: Order ?? choiceParam<OrderClass>(env, "order", { total: TotalOrder, semantic: SemanticOrder }),
    heartbeatMs: positiveParam(env, "heartbeatMs"),
    suspectMs: positiveParam(env, "suspectMs"),
    repairMs: positiveParam(env, "repairMs"),
    retryMs: positiveParam(env, "retryMs"),
    windowBytes: positiveParam(env, "windowBytes"),
  };
}
