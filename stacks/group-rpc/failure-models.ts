import { type Environment, Halt } from "../kit/environment.js";
import { choiceParam, countParam } from "../kit/params.js";

/**
 * How a suspicion becomes an eviction. `local`: at the server that has it, and no other. `spread`: everywhere, on one
 * server's word. `vote`: everywhere, on the word of more servers than may be faulty.
 */
export type Eviction = "never" | "local" | "spread" | "vote";

interface Modules {
  eviction: Eviction;
  /** Clients believe a result only if more servers give it than may be faulty. */
  comparesReplies?: boolean;
  isSigned?: boolean;
}

const MODELS: Record<string, Modules> = {
  none: { eviction: "never" },
  crash: { eviction: "local" },
  "send-omission": { eviction: "spread" },
  "late-timing": { eviction: "spread" },
  "receive-omission": { eviction: "vote" },
  "early-timing": { eviction: "vote" },
  value: { eviction: "vote", comparesReplies: true },
  byzantine: { eviction: "vote", comparesReplies: true, isSigned: true },
};

export interface FailureModel extends Modules {
  /** The paper's M. */
  faulty: number;
}

export function failureModelOf(env: Environment): FailureModel {
  const modules = choiceParam(env, "failures", MODELS);
  const asked = countParam(env, "faulty", 0);
  return { ...modules, faulty: modules.eviction === "never" ? 0 : asked };
}

export function requireEnoughServers(env: Environment, { eviction, faulty }: FailureModel): void {
  const needed = (eviction === "vote" ? 2 * faulty : faulty) + 1;
  if (env.servers.length >= needed) return;
  throw new Halt(
    `the model ${env.params.failures} needs ${needed} servers for ${faulty} faulty, and there are ${env.servers.length}; add servers, or lower the parameter faulty`,
  );
}
