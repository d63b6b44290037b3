import { byTurns, trialTimes } from "./measuring.mjs";

const CAMPAIGN = {
  trials: 6,
  variants: { fortika: { stack: "fortika" } },
  workload: { rate: 200, messages: 200, size: 1000 },
};

export default async function measure() {
  if (!process.env.DOCKER_HOST) return [{ title: "Warm containers", skipped: "set DOCKER_HOST" }];
  const sources = ["docker", "local"].map((runtime) => () => trialTimes({ ...CAMPAIGN, runtime }));
  const [subject, reference] = await byTurns(3, sources);
  const title = "A trial of 200 messages at 200 a second on warm containers, against local processes";
  return [{ title, subject, reference, unit: "ms", atMost: 1.5 }];
}
