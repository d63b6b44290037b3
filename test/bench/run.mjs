// Measures the built harness. Usage: npm run bench [-- NAME...]
// Each figure is a ratio of two things measured by turns in this run, so it carries over between machines.
const NAMES = ["check", "trial-cost", "lanes", "tap", "containers"];

const asked = process.argv.length > 2 ? process.argv.slice(2) : NAMES;
const unknown = asked.find((name) => !NAMES.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${NAMES.join(", ")}.`);
  process.exit(2);
}

for (const name of asked) {
  for (const figure of await (await import(`./${name}.mjs`)).default()) {
    const { title, skipped, subject, reference, unit, atMost, atLeast } = figure;
    if (skipped) {
      console.log(`${title}: not measured; ${skipped}.`);
      continue;
    }
    const ratio = subject / reference;
    const met = ratio <= (atMost ?? Infinity) && ratio >= (atLeast ?? 0);
    const target = atMost ? `at most ${atMost}` : `at least ${atLeast}`;
    const verdict = (atMost ?? atLeast) ? ` (target: ${target}, ${met ? "met" : "MISSED"})` : "";
    console.log(
      `${title}: ${subject.toFixed(1)} against ${reference.toFixed(1)} ${unit}, ratio ${ratio.toFixed(2)}${verdict}`,
    );
    if (!met) process.exitCode = 1;
  }
}
