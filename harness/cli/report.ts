import { join } from "node:path";
import { InputError } from "../errors.js";
import { nearMiss, quote } from "../input/wording.js";
import { terminalReport } from "../report/terminal.js";
import { writeReports } from "../report/write-reports.js";
import { readRun } from "../store/read-run.js";

/** Exits with 0 whatever the run's verdict, so that a CI job can publish the report of a run that failed. */
export async function report(folder: string, options: { trial?: string[] }): Promise<number> {
  const run = readRun(folder);
  const ids = run.trials.map(({ id }) => id);
  const wanted = (options.trial ?? []).map((name) => {
    const id = ids.find((other) => other === name || Number.parseInt(other, 10) === Number(name));
    if (id !== undefined) return id;
    const near = nearMiss(name, ids);
    throw new InputError(
      `${folder} has no trial ${quote(name)}. ${near ? `Did you mean "${near}"?` : "trials.csv lists the ids."}`,
    );
  });
  await writeReports(run, wanted);
  console.log(`${terminalReport(run.summary, run.trials, folder)}\nReport: ${join(folder, "report.html")}`);
  return 0;
}
