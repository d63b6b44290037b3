import { afterEach, expect, test, vi } from "vitest";
import { ProgressDisplay } from "../../../harness/cli/progress.js";

afterEach(() => vi.useRealTimers());

function show(isTTY) {
  vi.useFakeTimers();
  vi.stubEnv("TERM", "xterm");
  const writes = [];
  const display = new ProgressDisplay({ isTTY, columns: 80, write: (text) => writes.push(text) });
  display.show({ type: "start", total: 4 });
  vi.advanceTimersByTime(30_000);
  display.show({ type: "trial", finished: 1, total: 4, result: { id: "0001-a-s", outcome: "peer-hang" } });
  vi.advanceTimersByTime(10_000);
  display.close();
  return writes;
}

test("a terminal gets one bar that counts down, and is cleared at the end", () => {
  expect(show(true).slice(-2)).toEqual([
    `\r\x1b[K${"█".repeat(6)}${"░".repeat(18)} 1/4, about 1 min 20 s left, 1 violation`,
    "\r\x1b[K",
  ]);
});

test("anything else gets plain lines", () => {
  expect(show(false)).toEqual(["Running 4 trials\n", "[1/4] 0001-a-s: peer-hang, about 1 min 30 s left\n"]);
});
