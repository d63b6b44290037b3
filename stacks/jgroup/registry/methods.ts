import type { Binding } from "./bindings.js";

/** The registry's interface. Servers bind and unbind, clients look up, and the other two are the replicas' own. */
export type RegistryCall =
  | { method: "bind" | "unbind" | "expire"; binding: Binding }
  | { method: "lookup"; name: string }
  | { method: "update"; bindings: Binding[] };

/** So that a lease outlasts a few lost renewals. */
export const RENEWALS_PER_LEASE = 4;

/** The name of the registry's own group, and of its port. */
export const REGISTRY = "registry";
