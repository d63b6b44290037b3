import { join } from "node:path";
import { expect, test } from "vitest";
import { claimsUnder } from "../../../harness/campaign/claims.js";
import { loadCampaign } from "../../../harness/campaign/load-campaign.js";
import { folderWith } from "../../support/files.js";

async function claimsOf(claims, { reports = ["partitionable-views"], workload = {}, alsoClaims = undefined } = {}) {
  const stack = join(
    folderWith({ "stack.yaml": JSON.stringify({ command: ["true"], reports, claims }) }),
    "stack.yaml",
  );
  const { campaign } = await loadCampaign({ variants: { a: { stack, alsoClaims } }, workload });
  return claimsUnder(campaign.variants.a.manifest, campaign.workload);
}

test("claims on views hold under any workload, and those on deliveries under broadcasts", async () => {
  const claims = ["merging-rule", "view-accuracy", "local-fifo"];
  expect(await claimsOf(claims)).toEqual(claims);
  expect(await claimsOf([...claims, "agreement"], { workload: { type: "g-set" } })).toEqual([
    "merging-rule",
    "view-accuracy",
    "agreement",
  ]);
});

test("without claims, a stack still owes its messages to the others", async () => {
  expect(await claimsOf(undefined)).toEqual(["integrity", "validity", "delivery-liveness"]);
});

test.each([
  [["fifo"], {}, "fifo presumes one primary partition"],
  [undefined, { alsoClaims: ["fifo"] }, "fifo presumes one primary partition"],
  [["view-installation"], { workload: { type: "echo" } }, "Claim view-sharing in its place."],
  [["merging-rule"], { reports: ["views"] }, "merging-rule is about views that split and merge."],
  [["sending-view-delivery"], {}, "sending-view-delivery is about sends."],
])("%j is refused with %j", async (claims, setting, message) => {
  await expect(claimsOf(claims, setting)).rejects.toThrow(message);
});
