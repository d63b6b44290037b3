import { defineCampaign, runCampaign } from "failsilent";
import { expect, test } from "vitest";

const campaign = defineCampaign({
  name: "leader-crash",
  variants: { consensus: { stack: "fortika" } },
  workload: { rate: 100, messages: 40 },
  settle: "20s",
  scenarios: { crash: [{ type: "crash", node: { role: "coordinator" }, after: { delivers: 10 } }] },
  gates: [{ metric: "violations", max: 0 }],
});

test("the group survives the crash of its coordinator", { timeout: 120_000 }, async ({ signal }) => {
  const { verdict, summary, folder } = await runCampaign(campaign, { trials: 2, signal });
  // `passed` also means that the fault took effect and that no gate lacked data.
  expect(verdict, `${summary.reason} See ${folder}/report.html`).toBe("passed");
  expect(summary.cells[0]?.outcomes).toEqual({ signal: 2 });
});
