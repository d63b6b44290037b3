import { InputError, messageOf } from "../errors.js";
import { quote } from "../input/wording.js";
import { type CheckedHistory, checkedHistoryOf } from "./checked-history.js";
import type { Counterexample, Property } from "./property.js";

/** A property of a user's own: the default export of its module. */
export interface CustomProperty {
  /** Lower-case letters, digits and hyphens. */
  name: string;
  /** A broken liveness property is a stall, which faults beyond the manifest's `tolerates` excuse. Default: safety. */
  kind?: "safety" | "liveness";
  /** Returns nothing if the property holds, and otherwise a sentence, with the ids that the report is to show. */
  check(history: CheckedHistory): undefined | string | { message: string; ids?: string[] };
}

function counterexampleOf(answer: unknown): Counterexample | undefined {
  if (answer === undefined || answer === null) return undefined;
  const { message, ids = [] } = (typeof answer === "string" ? { message: answer } : answer) as Partial<Counterexample>;
  if (typeof message === "string" && message !== "" && Array.isArray(ids)) {
    return { message, nodes: [], ids: ids.map(String) };
  }
  // `false` could mean "not violated" as well as "does not hold".
  const kind = answer instanceof Promise ? "a promise" : quote(JSON.stringify(answer) ?? String(answer));
  throw new Error(`it returned ${kind}. Return undefined if it holds, and a sentence if it does not`);
}

export function propertyOf(custom: CustomProperty): Property {
  return {
    kind: custom.kind ?? "safety",
    holdsWhen: "Its module finds nothing",
    check(view) {
      try {
        return counterexampleOf(custom.check(checkedHistoryOf(view)));
      } catch (error) {
        throw new InputError(`the property ${custom.name} failed: ${messageOf(error)}.`, { cause: error });
      }
    },
  };
}
