import { z } from "zod";
import type { Property } from "../../property.js";
import { witnessed } from "../answers.js";
import { Reading } from "./readings.js";

/** The counter is one tuple, which starts at 0. An increment withdraws it and deposits its successor. */

export const counterTuples = new Reading("counter", z.array(z.int()), "a list of whole numbers");

export const counterIntegrity: Property = {
  kind: "safety",
  holdsWhen: "There is at most one counter tuple, between the increments acknowledged and those attempted",
  check(view) {
    const increments = witnessed(view).filter(({ f, outcome }) => f === "increment" && outcome !== "failed");
    return counterTuples.checkAll(view, (values, read) => {
      if (values.length > 1) return `shows ${values.length} counter tuples: ${values.join(", ")}`;
      const least = increments.filter(({ outcome, completedAt }) => outcome === "ok" && completedAt! < read.invokedAt);
      const most = increments.filter(({ invokedAt }) => invokedAt <= read.completedAt!);
      if (values.every((value) => value >= least.length && value <= most.length)) return undefined;
      return `is ${values[0]}, but the increments acknowledged before it make ${least.length}, and those attempted ${most.length}`;
    });
  },
};

export const counterSurvival: Property = {
  kind: "liveness",
  holdsWhen: "In the end every correct node finds a counter tuple",
  check: (view) =>
    counterTuples.checkFinal(view, (values) => (values.length > 0 ? undefined : "finds no counter tuple")),
};
