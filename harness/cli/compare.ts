import { compareRuns } from "../compare-runs.js";
import { terminalComparison } from "../report/terminal.js";

export function compare(
  baseline: string,
  candidate: string,
  options: { metrics?: string; margin?: string; json?: boolean },
): number {
  const metrics = options.metrics?.split(/\s*,\s*/).filter(Boolean);
  const comparison = compareRuns(baseline, candidate, { metrics, margin: options.margin });
  console.log(options.json ? JSON.stringify(comparison) : terminalComparison(comparison));
  return comparison.exitCode;
}
