import { trialCount } from "../campaign/cross-check.js";
import { loadCampaign } from "../campaign/load-campaign.js";
import { count } from "../input/wording.js";

export async function validate(path: string): Promise<number> {
  const { campaign } = await loadCampaign(path);
  const factors = [
    count(Object.keys(campaign.variants).length, "variant"),
    count(Object.keys(campaign.scenarios).length, "scenario"),
    count(campaign.trials, "repetition"),
  ];
  console.log(`${path} is valid: ${factors.join(" × ")} = ${count(trialCount(campaign), "trial")}.`);
  return 0;
}
