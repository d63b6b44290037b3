import type { RuntimeName } from "../campaign/campaign-schema.js";
import type { RuntimeModule } from "./runtime.js";

/** Loaded on demand, so that a local run never pays for the Docker client. */
export const RUNTIMES: Record<RuntimeName, () => Promise<RuntimeModule>> = {
  local: () => import("./local/local-runtime.js"),
  docker: () => import("./docker/docker-runtime.js"),
};
