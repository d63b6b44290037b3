import { z } from "zod";
import type { NodeRecord } from "../../../history/history.js";
import { count, quote } from "../../../input/wording.js";
import type { Property } from "../../property.js";
import { Reading } from "./readings.js";

const failures = new Reading("failures", z.array(z.string()), "a list of nodes");

const crashesOf = (node: NodeRecord | undefined): number => node?.incarnations.filter(({ crash }) => crash).length ?? 0;

/** One tuple is enough for a node: a later process of it may have died before anybody knew of it. */
export const failureNotification: Property = {
  kind: "liveness",
  holdsWhen: "Every correct node finds a failure tuple for each node that has crashed",
  check: (view) =>
    failures.checkFinal(view, (hosts) => {
      const unnoticed = view.nodes.find((node) => crashesOf(node) > 0 && !hosts.includes(node.name));
      return unnoticed && `has no failure tuple for ${unnoticed.name}, which crashed`;
    }),
};

/** Crashes count to the end of the history, since a node may be declared failed first and then be made to stop. */
export const failureAccuracy: Property = {
  kind: "safety",
  holdsWhen: "No node has more failure tuples than crashes, but for one if it is left faulty",
  check: (view) =>
    failures.checkAll(view, (hosts) => {
      const crashes = (host: string): number => crashesOf(view.nodes.find(({ name }) => name === host));
      // One that is paused for good, or hangs after a flip, has failed without a crash.
      const isFaulty = (host: string): boolean =>
        view.nodes.some((node) => node.name === host && !node.latest.crash && !view.correct.includes(node));
      const tuples = (host: string): number => hosts.filter((other) => other === host).length;
      const wronged = hosts.find((host) => tuples(host) > crashes(host) + (isFaulty(host) ? 1 : 0));
      if (wronged === undefined) return undefined;
      return `has ${count(tuples(wronged), "failure tuple")} for ${quote(wronged)}, which crashed ${count(crashes(wronged), "time")}`;
    }),
};
