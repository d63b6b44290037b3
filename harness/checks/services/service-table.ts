import type { Budget } from "../linearizability/check-linearizability.js";
import type { Model } from "../linearizability/model.js";
import { MODELS } from "../linearizability/model-table.js";
import type { Property } from "../property.js";
import { availability } from "./availability.js";
import { bankIntegrity, bankModel } from "./bank.js";
import { COUNTER_PROPERTIES } from "./counter.js";
import { echoIntegrity } from "./echo.js";
import { INVOCATION_PROPERTIES } from "./invocation/invocation-table.js";
import { SET_PROPERTIES } from "./set.js";
import { linearizabilityOf, storeIntegrity } from "./store.js";
import { tupleSpaceService } from "./tuple-space/tuple-space.js";
import { uniqueness } from "./unique-ids.js";

/** A kind of object that clients operate on. */
export interface Service {
  properties: Record<string, Property>;
  /** What its operations mean, for linearizability. */
  model?: Model;
  /** Unless one of these functions succeeds, a history shows nothing of the object. */
  observers?: string[];
}

const TABLE = {
  register: { properties: { integrity: storeIntegrity }, model: MODELS.register, observers: ["read"] },
  kv: { properties: { integrity: storeIntegrity }, model: MODELS.kv, observers: ["read", "get"] },
  set: { properties: SET_PROPERTIES, observers: ["read"] },
  counter: { properties: COUNTER_PROPERTIES, observers: ["read"] },
  bank: { properties: { integrity: bankIntegrity }, model: bankModel, observers: ["read"] },
  calls: { properties: INVOCATION_PROPERTIES },
  "tuple-space": tupleSpaceService,
  "unique-ids": { properties: { uniqueness } },
  echo: { properties: { integrity: echoIntegrity } },
  custom: { properties: {} },
} satisfies Record<string, Service>;

export type ServiceName = keyof typeof TABLE;
export const SERVICES = TABLE as Record<ServiceName, Service>;

/** A `model` takes the place of the service's own. */
export function propertiesOfService(name: ServiceName, model?: Model, budget?: Budget): Record<string, Property> {
  const service = SERVICES[name];
  const meaning = model ?? service.model;
  return {
    ...(meaning && { linearizability: linearizabilityOf(meaning, budget) }),
    ...service.properties,
    availability: service.properties.availability ?? availability,
  };
}
