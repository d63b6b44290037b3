import type { Counters } from "../kit/counters.js";
import type { Environment } from "../kit/environment.js";
import type { GroupService } from "../relacs/group-service.js";

export const COUNTERS = ["switches", "reconciliations", "merges", "flushes", "heavy_views", "filtered"] as const;

/** What the modules of one node share. */
export interface Context {
  readonly env: Environment;
  readonly site: GroupService;
  readonly counters: Counters<(typeof COUNTERS)[number]>;
  /** A view or a mapping may have changed. What follows from that is done a moment later. */
  onChange(): void;
}
