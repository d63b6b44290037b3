import { expect, test } from "vitest";
import { randomSchedule } from "../../stacks/kit/simulator/random-schedule.js";
import { simulate } from "../../stacks/kit/simulator/simulation.js";
import { fortika, fortikaFaults } from "./support/subjects.js";

test.each([1, 2, 3, 4, 5])("seed %i gives the same history twice", (seed) => {
  const first = simulate(fortika.create, randomSchedule(seed, fortikaFaults));
  const second = simulate(fortika.create, randomSchedule(seed, fortikaFaults));
  expect(second.history).toEqual(first.history);
  expect(second.log).toEqual(first.log);
});

test("another seed gives the same plan another execution", () => {
  const schedule = { ...randomSchedule(1, fortikaFaults), nodes: 7 };
  const other = simulate(fortika.create, { ...schedule, seed: 2 });
  expect(other.history).not.toEqual(simulate(fortika.create, schedule).history);
});
