import type { Campaign } from "../campaign/load-campaign.js";
import { cellKeysOf } from "../campaign/points.js";
import { mean } from "./intervals.js";
import type { Samples } from "./samples.js";

/**
 * The widest interval of the campaign's `until` metric, as a multiple of what it asks for. It goes by widths alone and
 * never by what the intervals show, so that stopping cannot favour an answer. Cells without an interval are left out.
 */
export function excessWidth(campaign: Campaign, samples: Samples): number {
  const { metric, within } = campaign.until!;
  const excesses = cellKeysOf(campaign).map((cell) => {
    const { value = 0, interval } = mean(samples.of(cell, metric)) ?? {};
    return interval && value !== 0 ? (interval[1] - value) / (within * Math.abs(value)) : 0;
  });
  return excesses.reduce((most, excess) => Math.max(most, excess), 0);
}

/** How many repetitions there should be, after `done` of them. A width shrinks with the root of their number. */
export function repetitionsWanted(campaign: Campaign, samples: Samples, done: number): number {
  if (!campaign.until) return done;
  const needed = Math.ceil(done * excessWidth(campaign, samples) ** 2);
  return Math.max(done, Math.min(needed, 2 * done, campaign.until.maxTrials));
}
