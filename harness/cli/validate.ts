import { loadCampaign } from "../campaign/load-campaign.js";
import { trialCount } from "../campaign/points.js";
import { count } from "../input/wording.js";
import { loadBaselines } from "../store/baselines.js";

export async function validate(path: string): Promise<number> {
  const loaded = await loadCampaign(path);
  const { campaign } = loaded;
  loadBaselines(loaded);
  const factors = [
    count(Object.keys(campaign.variants).length, "variant"),
    count(Object.keys(campaign.scenarios).length, "scenario"),
    ...(campaign.points.length > 0 ? [count(campaign.points.length, "point")] : []),
    count(campaign.trials, "repetition"),
  ];
  console.log(`${path} is valid: ${factors.join(" × ")} = ${count(trialCount(campaign), "trial")}.`);
  return 0;
}
