import { defineConfig } from "vitest/config";

const SLOW = "test/**/*.slow.test.ts";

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
    projects: [
      {
        extends: true,
        test: { name: "quick", include: ["test/**/*.test.ts", "docs/examples/*.test.ts"], exclude: [SLOW] },
      },
      { extends: true, test: { name: "slow", include: [SLOW] } },
    ],
  },
});
