import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { readHistoryFile } from "../history/read-history.js";
import { packageFile } from "../package-files.js";
import { type Sketch, sketchOf } from "../stats/sketch.js";
import type { StoredRun } from "../store/read-run.js";
import { trialFolder } from "../store/trial-files.js";
import { chartsOf } from "./charts/run-charts.js";
import { junitReport } from "./junit.js";
import { markdownReport } from "./markdown-report.js";
import { htmlReport } from "./page/html-report.js";

/** A sketch only saves reading the history. Without either, the trial is listed but not drawn. */
function readSketch(folder: string): Sketch | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, "sketch.json"), "utf8"));
  } catch {
    const history = join(folder, "history.jsonl");
    return existsSync(history) ? sketchOf(readHistoryFile(history)) : undefined;
  }
}

/** Writes report.html, report.md, junit.xml and charts/ into the run's folder. `wanted` trials get their full details. */
export async function writeReports(run: StoredRun, wanted: string[] = []): Promise<void> {
  const { folder, trials } = run;
  const sketches = new Map<string, Sketch>();
  for (const { id } of trials) {
    const sketch = readSketch(trialFolder(folder, id));
    if (sketch) sketches.set(id, sketch);
  }
  const groups = chartsOf(run, sketches);
  writeFileSync(join(folder, "report.md"), markdownReport(run));
  writeFileSync(join(folder, "junit.xml"), junitReport(run));
  writeFileSync(join(folder, "report.html"), htmlReport(run, groups, sketches, wanted));

  const { svgOf }: typeof import("./charts/svg-main.js") = await import(
    pathToFileURL(packageFile("dist", "svg.mjs")).href
  );
  mkdirSync(join(folder, "charts"), { recursive: true });
  for (const chart of groups.flatMap(({ charts }) => charts))
    writeFileSync(join(folder, "charts", `${chart.name}.svg`), svgOf(chart));
}
