import { isDeepStrictEqual } from "node:util";
import type { Campaign } from "../campaign/load-campaign.js";
import { cellKeysOf, idOfCell } from "../campaign/points.js";
import { quote } from "../input/wording.js";
import type { Host } from "../store/host.js";

export interface Conditions {
  campaign: Campaign;
  host: Host;
}

const HOST_FIELDS = ["cpu", "cores", "platform", "arch", "kernel", "node", "failsilent"] as const;
const CAMPAIGN_FIELDS = ["runtime", "jobs", "tap"] as const;

function differing(what: string, before: unknown, after: unknown): string[] {
  const [was, is] = [before, after].map((value) => JSON.stringify(value) ?? "none");
  // Through JSON, as a stored run has been.
  const isAlike =
    was === is || (was !== "none" && is !== "none" && isDeepStrictEqual(JSON.parse(was!), JSON.parse(is!)));
  return isAlike
    ? []
    : [`The runs differ in ${what}: ${was!.slice(0, 200)} in the baseline, and ${is!.slice(0, 200)} here.`];
}

/** What differs between two runs, beside the stacks under test, that could explain a difference in their figures. */
export function differencesBetween(baseline: Conditions, candidate: Conditions): string[] {
  const settingId = (cell: { scenario: string; point: Record<string, string | number | boolean> }): string =>
    idOfCell({ ...cell, variant: "" });
  const earlier = new Map(cellKeysOf(baseline.campaign).map((cell) => [settingId(cell), cell.campaign]));
  const ofCells = cellKeysOf(candidate.campaign).flatMap(({ campaign: after, ...cell }) => {
    const before = earlier.get(settingId(cell));
    if (!before) return [];
    const [was, is] = [before, after].map(({ workload }): Record<string, unknown> => ({ ...workload }));
    return [
      ...differing("nodes", before.nodes, after.nodes),
      ...Object.keys({ ...was, ...is }).flatMap((field) =>
        differing(`the workload's ${field}`, was![field], is![field]),
      ),
      ...differing(
        `the faults of ${quote(cell.scenario)}`,
        before.scenarios[cell.scenario],
        after.scenarios[cell.scenario],
      ),
    ];
  });
  return [
    ...HOST_FIELDS.flatMap((field) => differing(`the host's ${field}`, baseline.host[field], candidate.host[field])),
    ...CAMPAIGN_FIELDS.flatMap((field) => differing(field, baseline.campaign[field], candidate.campaign[field])),
    ...new Set(ofCells),
  ];
}
