import { statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readRun } from "../../dist/harness/index.js";
import { writeReports } from "../../dist/harness/report/write-reports.js";
import { CHROMIUM, launchBrowser, openReport } from "../support/browser.mjs";
import { multiplyRun } from "../support/large-run.mjs";
import { inScratchFolder, runOf, timeOf } from "./measuring.mjs";

async function figuresOf(run, folder) {
  multiplyRun(run, folder, 10_000);
  await writeReports(readRun(folder));
  const path = join(folder, "report.html");
  const browser = await launchBrowser();
  try {
    const open = async () => (await openReport(browser, path)).page.close();
    const title = "report.html for 10,000 trials";
    return [
      { title: `The size of ${title}`, value: statSync(path).size / 1e6, unit: "MB", atMost: 10 },
      {
        title: `Opening ${title} and drawing its charts`,
        value: await timeOf(open, 5, { async: true }),
        unit: "ms",
        atMost: 3000,
      },
    ];
  } finally {
    await browser.close();
  }
}

export default function measure() {
  if (!CHROMIUM) return [{ title: "A large report", skipped: "install the package chromium" }];
  const demo = fileURLToPath(new URL("../../campaigns/demo.yaml", import.meta.url));
  return runOf(demo, (run) => inScratchFolder((folder) => figuresOf(run, folder)));
}
