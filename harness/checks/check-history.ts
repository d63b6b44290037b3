import { resolve } from "node:path";
import { InputError } from "../errors.js";
import type { HistoryEvent } from "../history/events.js";
import type { History } from "../history/history.js";
import type { Operation } from "../history/operation.js";
import { readHistoryEvents, readHistoryFile } from "../history/read-history.js";
import { spelledAsOnDisk } from "../input/paths.js";
import { keywordFor, quote, suggest } from "../input/wording.js";
import type { CustomProperty } from "./custom-property.js";
import type { Budget } from "./linearizability/check-linearizability.js";
import type { Model } from "./linearizability/model.js";
import { dialectOf } from "./linearizability/model-table.js";
import {
  CLAIM_NAMES,
  type ClaimName,
  examine,
  PROPERTY_NAMES,
  unreportedNeed,
  type Violation,
  whyOfOtherViews,
} from "./property-table.js";
import { rolesOf } from "./roles.js";
import { type Rulebook, rulebookOf, serviceOf, viewOf, whyVacuous } from "./rulebook.js";
import type { ServiceName } from "./services/service-table.js";
import { checkedProperty, isModulePath, loadModel, loadProperty } from "./user-checks.js";

export interface CheckOptions {
  /** Names, paths of modules, or your own properties. By default, the claims in the history's header. */
  properties?: readonly (ClaimName | CustomProperty)[];
  /** Checks linearizability against `register`, `kv`, the model at a module's path, or your own. */
  model?: string | Model;
  /** Past this, the verdict on linearizability is `unknown`. */
  budget?: Budget;
}

export interface CheckResult {
  /** `unknown` when the history proves nothing, or a check ran out of its budget. */
  verdict: "valid" | "invalid" | "unknown";
  /** The properties that were checked. */
  properties: ClaimName[];
  /** One for each violated property. */
  violations: Violation[];
  /** Why it is `unknown`. */
  reason?: string;
  /** The operations that the violations name. */
  operations?: Operation[];
}

function propertyFrom(asked: ClaimName | CustomProperty): string | CustomProperty {
  if (typeof asked !== "string") return checkedProperty(asked, "options.properties");
  if (isModulePath(asked)) return loadProperty(resolve(spelledAsOnDisk(asked)));
  const bundled = keywordFor(asked, CLAIM_NAMES);
  if (bundled) return bundled;
  throw new InputError(`unknown property ${quote(asked)}. ${suggest(asked, CLAIM_NAMES)}`);
}

function refuseUnfit(properties: string[], rulebook: Rulebook, service: ServiceName | undefined): void {
  const fitting = Object.keys(rulebook).join(", ");
  if (properties.length === 0) {
    const cure = service ? "Give a model, such as --model register." : `Name some of: ${PROPERTY_NAMES.join(", ")}.`;
    throw new InputError(`no properties to check. ${cure}`);
  }
  const unfit = properties.find((name) => !rulebook[name]);
  if (unfit === undefined) return;
  if (service && unfit === "linearizability") throw new InputError("linearizability needs a model. Give --model.");
  const subject = service ? `a history of operations on the service ${quote(service)}` : "a history of broadcasts";
  throw new InputError(`${unfit} does not apply to ${subject}. Choose from: ${fitting}.`);
}

/** A history only names what came from modules, for reading one must never run code. */
function whyIncomplete(history: History, { properties, model }: CheckOptions): string | undefined {
  const absent = properties || model ? undefined : history.header?.modules?.[0];
  if (absent) return `${absent} came from a module. Give its path with --properties or --model.`;
  if (history.cutShort) return "A failure cut its trial short.";
  if (history.messages.id.length + history.operations.length === 0) return "The history has no messages or operations.";
  return whyVacuous(history, serviceOf(history));
}

/**
 * Checks a history: the path of a JSON Lines file or of one of Jepsen's, or its events.
 * @throws InputError if the history is malformed, or a property or the model is unknown or does not fit it.
 */
export function checkHistory(source: string | Iterable<HistoryEvent>, options: CheckOptions = {}): CheckResult {
  const given = options.properties?.map(propertyFrom);
  const { model: named, budget } = options;
  const model =
    typeof named === "string" ? loadModel(isModulePath(named) ? resolve(spelledAsOnDisk(named)) : named) : named;
  const history = typeof source === "string" ? readHistoryFile(spelledAsOnDisk(source)) : readHistoryEvents(source);
  const { claims = [], modules = [] } = history.header ?? {};
  const asked = given ?? (model ? [] : claims.filter((claim) => !modules.includes(claim)).map(propertyFrom));
  const names = asked.map((property) => (typeof property === "string" ? property : property.name));
  const properties = [...new Set([...(model ? ["linearizability"] : []), ...names])];
  const service = serviceOf(history) ?? (model && history.messages.id.length === 0 ? "custom" : undefined);
  const custom = asked.filter((property) => typeof property !== "string");
  // To a bundled model or service a function is a keyword, and to a user's module it is the user's own word.
  if (custom.length === 0 && (model ? dialectOf(model) : service !== "custom")) {
    for (const operation of history.operations) operation.f = operation.f.toLowerCase();
  }
  const rulebook = rulebookOf(service, { model, custom, budget }, history.header?.reports);
  if (properties.length === 0 && !given && modules.length > 0) {
    return { verdict: "unknown", properties, violations: [], reason: whyIncomplete(history, options) };
  }
  const unfit = properties.filter((name) => !rulebook[name]);
  const ofOtherViews = whyOfOtherViews(unfit, history.header?.reports, !service);
  if (ofOtherViews) throw new InputError(ofOtherViews);
  refuseUnfit(properties, rulebook, service);
  const need = unreportedNeed(properties, rulebook, history.header?.reports);
  if (need) {
    throw new InputError(
      `${need.name} is about ${need.kind}, which this history does not declare. List "${need.kind}" under "reports" in its header.`,
    );
  }

  const { violations, undecided } = examine(viewOf(history, rolesOf(history), rulebook), properties);
  if (violations.length > 0) {
    const ids = new Set(violations.flatMap((violation) => violation.ids));
    const operations = history.operations.filter(({ id }) => ids.has(id));
    return { verdict: "invalid", properties, violations, ...(operations.length > 0 && { operations }) };
  }
  const reason = whyIncomplete(history, options) ?? undecided[0];
  return reason ? { verdict: "unknown", properties, violations, reason } : { verdict: "valid", properties, violations };
}
