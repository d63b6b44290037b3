import { afterAll, vi } from "vitest";
import { removeEngines } from "./engines.js";
import { removeFolders } from "./files.js";

/** Test files share a process and its modules, so each must leave them as it found them. */
afterAll(async () => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  await removeEngines();
  removeFolders();
});
