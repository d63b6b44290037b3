import type { Environment } from "../kit/environment.js";
import { choiceParam, countParam, positiveParam } from "../kit/params.js";

/** The manifest explains each. */
export interface Settings {
  votes: boolean;
  retryMs: number;
  giveUpMs: number;
  windowCalls: number;
  promiseMs: number;
  leaseMs: number;
}

export function settingsOf(env: Environment): Settings {
  return {
    votes: choiceParam(env, "reply", { first: false, vote: true }),
    retryMs: positiveParam(env, "callRetryMs"),
    giveUpMs: positiveParam(env, "giveUpMs"),
    windowCalls: countParam(env, "windowCalls", 1),
    promiseMs: positiveParam(env, "promiseMs"),
    leaseMs: positiveParam(env, "leaseMs"),
  };
}
