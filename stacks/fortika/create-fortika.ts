import type { Environment, Stack } from "../kit/environment.js";
import { choiceParam } from "../kit/params.js";
import { Fortika } from "./fortika.js";
import { LEVELS } from "./hardening/levels.js";

/** A node at the level that the parameter `hardening` names. */
export function createFortika(env: Environment): Stack {
  const hardening = choiceParam(env, "hardening", LEVELS);
  return hardening.host(env, (inner) => new Fortika(inner, hardening));
}
