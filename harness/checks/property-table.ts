import { agreement, uniformAgreement } from "./properties/agreement.js";
import { integrity } from "./properties/integrity.js";
import { causal, fifo } from "./properties/sender-order.js";
import { totalOrder } from "./properties/total-order.js";
import { uniformTotalOrder } from "./properties/uniform-total-order.js";
import { validity } from "./properties/validity.js";
import type { Counterexample, View } from "./property.js";

export const PROPERTIES = {
  integrity,
  validity,
  agreement,
  "uniform-agreement": uniformAgreement,
  "total-order": totalOrder,
  "uniform-total-order": uniformTotalOrder,
  fifo,
  causal,
};

export type PropertyName = keyof typeof PROPERTIES;
export const PROPERTY_NAMES = Object.keys(PROPERTIES) as PropertyName[];

export interface Violation extends Counterexample {
  property: PropertyName;
}

/** One violation for each of the properties that does not hold. */
export function findViolations(view: View, properties: readonly PropertyName[]): Violation[] {
  return properties.flatMap((property) => {
    const found = PROPERTIES[property].check(view);
    return found ? [{ property, ...found }] : [];
  });
}
