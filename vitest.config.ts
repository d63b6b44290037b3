import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

const SLOW = "test/**/*.slow.test.ts";
/** These take longest, and mostly wait. Begun first, they leave the cores to the simulations meanwhile. */
const LONGEST = /(swarm|outages)\.slow\.test\.ts$|effects\.test\.ts$/;

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const sorted = await super.sort(files);
    const isLong = ({ moduleId }: TestSpecification): boolean => LONGEST.test(moduleId);
    return [...sorted.filter(isLong), ...sorted.filter((file) => !isLong(file))];
  }
}

export default defineConfig({
  test: {
    // Most tests start real processes; the limit only catches a hang.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Much of the time goes to waiting for processes and containers.
    maxWorkers: 3,
    // Loading the harness anew for each file would take a fifth of the time.
    isolate: false,
    setupFiles: ["test/support/between-files.ts"],
    sequence: { sequencer: LongestFirst },
    projects: [
      {
        extends: true,
        test: { name: "quick", include: ["test/**/*.test.ts", "docs/examples/*.test.ts"], exclude: [SLOW] },
      },
      { extends: true, test: { name: "slow", include: [SLOW] } },
    ],
  },
});
