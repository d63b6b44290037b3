import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { CHROMIUM, launchBrowser, openReport } from "../../support/browser.mjs";
import { run } from "../../support/runs.js";

let result;

beforeAll(async () => {
  const apart = { type: "partition", isolate: "n1", at: "500ms" };
  result = await run({
    nodes: 3,
    variants: { relacs: { stack: "relacs" } },
    workload: { rate: 100, duration: "2s", senders: ["n1", "n3"], groups: { sets: [["n1", "n2", "n3"], ["n3"]] } },
    scenarios: { healed: [{ ...apart, for: "2500ms" }], lasting: [apart] },
  });
}, 120_000);

test("a trial of real nodes waits for a merge, and not for messages to cross a partition", () => {
  const [healed, lasting] = ["healed", "lasting"].map((scenario) => result.trial(`relacs/${scenario}`));
  expect([healed, lasting].map(({ outcome, events }) => [outcome, events("end")[0].by])).toEqual([
    ["masked", "quiet"],
    ["masked", "quiet"],
  ]);
  expect(healed.metrics.merge_convergence_ms).toBeGreaterThan(0);
  expect(lasting.metrics.merge_convergence_ms).toBeNull();
  expect(lasting.reason).toContain("n1 | n2, n3");
});

test.skipIf(!CHROMIUM)("the report draws each group's splits and merges, on a narrow screen too", async () => {
  const browser = await launchBrowser();
  try {
    const viewport = { width: 360, height: 700 };
    const { page, troubles } = await openReport(browser, join(result.folder, "report.html"), { viewport });
    await page.locator("details.trial > summary", { hasText: "healed" }).click();
    const membersInViewsOf = async (group, node) => {
      const figure = page.locator("figure.lanes", { hasText: `Views of ${group}` });
      await figure.locator("svg").waitFor();
      const titles = await figure.locator('[aria-description="views"] title').allTextContents();
      return titles.filter((title) => title.startsWith(node)).map((title) => title.split("ms: ")[1]);
    };
    const atN1 = await membersInViewsOf("g1", "n1");
    expect([atN1.includes("n1"), atN1.at(-1)]).toEqual([true, "n1 n2 n3"]);
    await page.getByLabel("Group", { exact: true }).selectOption({ index: 1 });
    expect(new Set(await membersInViewsOf("g2", "n"))).toEqual(new Set(["n3"]));
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(viewport.width);
    expect(troubles).toEqual([]);
  } finally {
    await browser.close();
  }
});
