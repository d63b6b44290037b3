import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileNameOf } from "../campaign/plan.js";
import { codeOf, InputError, messageOf } from "../errors.js";
import { summaryCsv, trialsCsv } from "../report/csv.js";
import type { RunSummary } from "../stats/summary.js";
import type { TrialResult } from "../trial/trial-result.js";
import { writeWhole } from "./write-whole.js";

function inUse(folder: string): InputError {
  return new InputError(
    `${folder} already holds something, and a run never overwrites. Give --out a new or empty folder.`,
  );
}

/** Refuses early what {@link claimRunFolder} would refuse after the slow preparations. */
export function refuseUsedFolder(folder: string): void {
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0)) throw inUse(folder);
}

/** Making trials/ is the claim: of two runs, only one can succeed in it. */
function claim(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true });
    mkdirSync(join(folder, "trials"));
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw new InputError(`${folder} cannot be written (${messageOf(error)}). Give --out another folder.`);
  }
}

/** Makes the run's folder, by default reports/runs/NAME-TIME, and returns its absolute path. */
export function claimRunFolder(out: string | undefined, campaignName: string, startedAt: Date): string {
  if (out !== undefined) {
    if (!claim(out)) throw inUse(out);
    return resolve(out);
  }
  const time = startedAt
    .toISOString()
    .replace(/[-:]|\.\d+Z$/g, "")
    .replace("T", "-");
  const stem = resolve("reports", "runs", `${fileNameOf(campaignName)}-${time}`);
  for (let attempt = 1; ; attempt++) {
    const folder = attempt === 1 ? stem : `${stem}-${attempt}`;
    if (claim(folder)) return folder;
  }
}

export function writeSummary(folder: string, summary: RunSummary): void {
  writeWhole(join(folder, "summary.json"), `${JSON.stringify(summary, null, 2)}\n`);
}

export function writeRunFiles(folder: string, summary: RunSummary, trials: TrialResult[]): void {
  writeFileSync(join(folder, "trials.csv"), trialsCsv(trials));
  writeFileSync(join(folder, "summary.csv"), summaryCsv(summary.cells));
  writeSummary(folder, summary);
}
