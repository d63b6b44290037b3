import { expect, test } from "vitest";
import { now, setAlarm, sleepUntil } from "../../../harness/agent/clock.js";

test("alarms ring in order and never early, and a cancelled one does not ring", async () => {
  const start = now();
  const times = Array.from({ length: 200 }, (_, i) => start + ((i * 37) % 200) * 0.23);
  const rung = [];
  const cancels = times.map((time) => setAlarm(time, () => rung.push({ time, at: now() })));
  for (const cancel of cancels.slice(0, 50)) cancel();
  await sleepUntil(start + 50);
  expect(rung.map(({ time }) => time)).toEqual(times.slice(50).sort((a, b) => a - b));
  expect(rung.filter(({ time, at }) => at < time)).toEqual([]);
});
