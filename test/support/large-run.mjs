import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Stores a run of `total` trials in `folder`, by repeating those of a real one, each with a reason of its own. */
export function multiplyRun({ folder: source, summary, trials }, folder, total) {
  cpSync(join(source, "summary.json"), join(folder, "summary.json"));
  const sketches = trials.map(({ id }) => readFileSync(join(source, "trials", id, "sketch.json")));
  for (let number = 0; number < total; number++) {
    const trial = trials[number % trials.length];
    const id = trial.id.replace(/^\d+/, String(number + 1).padStart(5, "0"));
    const repetition = trial.repetition + summary.repetitions * Math.floor(number / trials.length);
    const target = join(folder, "trials", id);
    mkdirSync(target, { recursive: true });
    writeFileSync(
      join(target, "result.json"),
      JSON.stringify({ ...trial, id, repetition, reason: `${trial.reason} (${number})` }),
    );
    writeFileSync(join(target, "sketch.json"), sketches[number % trials.length]);
    symlinkSync(join(source, "trials", trial.id, "history.jsonl"), join(target, "history.jsonl"));
  }
}
