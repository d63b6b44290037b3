import { testSchedules } from "./support/conformance.js";
import { linda, lindaSchedule } from "./support/ft-linda.js";

for (const form of ["ft-linda", "plain", "plain-recovering"])
  testSchedules(linda, form, (seed) => lindaSchedule(seed, form), form === "ft-linda" ? 20 : 3);
