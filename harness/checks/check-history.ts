import { InputError } from "../errors.js";
import type { HistoryEvent } from "../history/events.js";
import type { History } from "../history/history.js";
import { readHistoryEvents, readHistoryFile } from "../history/read-history.js";
import { quote, suggest } from "../input/wording.js";
import type { View } from "./property.js";
import { findViolations, PROPERTY_NAMES, type PropertyName, type Violation } from "./property-table.js";
import { type Roles, rolesOf } from "./roles.js";

export interface CheckOptions {
  /** By default, the claims in the history's header. */
  properties?: readonly PropertyName[];
}

export interface CheckResult {
  /** `unknown` when the history proves nothing: it has no messages, or a failure cut its trial short. */
  verdict: "valid" | "invalid" | "unknown";
  /** The properties that were checked. */
  properties: PropertyName[];
  /** One for each violated property. */
  violations: Violation[];
}

export function propertyNames(names: readonly string[]): PropertyName[] {
  return [...new Set(names)].map((name) => {
    if ((PROPERTY_NAMES as string[]).includes(name)) return name as PropertyName;
    throw new InputError(`unknown property ${quote(name)}. ${suggest(name, PROPERTY_NAMES)}`);
  });
}

export function viewOf(history: History, roles: Roles): View {
  return {
    messages: history.messages,
    witnesses: [...history.nodes.values()],
    correct: roles.correct,
    debtors: history.cutShort ? [] : roles.connectivity.connected,
  };
}

/**
 * Checks broadcast properties on a history: the path of a JSON Lines file, or its events.
 * @throws InputError if the history is malformed or a property is unknown.
 */
export function checkHistory(source: string | Iterable<HistoryEvent>, options: CheckOptions = {}): CheckResult {
  const asked = options.properties && propertyNames(options.properties);
  const history = typeof source === "string" ? readHistoryFile(source) : readHistoryEvents(source);
  const properties = asked ?? propertyNames(history.header?.claims ?? []);
  if (properties.length === 0) {
    throw new InputError(`no properties to check. Name some of: ${PROPERTY_NAMES.join(", ")}.`);
  }
  if (history.messages.id.length === 0) return { verdict: "unknown", properties, violations: [] };
  const violations = findViolations(viewOf(history, rolesOf(history)), properties);
  if (violations.length > 0) return { verdict: "invalid", properties, violations };
  return { verdict: history.cutShort ? "unknown" : "valid", properties, violations };
}
