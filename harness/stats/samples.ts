import { type CellKey, idOfCell } from "../campaign/points.js";
import { count } from "../input/wording.js";
import type { TrialResult } from "../trial/trial-result.js";
import type { Sample } from "./intervals.js";
import { familyOf, metricOf } from "./metric-table.js";

/** A metric over the trials of one cell. */
export interface MetricSample extends Sample {
  /** Of each value's trial. */
  repetitions: number[];
  /** What is missing from the values, if that could hide a bad result. Nothing passes on such a sample. */
  doubt?: string;
}

/** An error says nothing about the stack, and a trial whose faults did nothing is a baseline in disguise. */
export function isUsable({ outcome }: TrialResult): boolean {
  return outcome !== "error" && outcome !== "not-injected";
}

/** A run's trials by cell, and the samples that they give. */
export class Samples {
  readonly #byCell = new Map<string, TrialResult[]>();
  readonly #seen = new Set<string>();
  readonly #planned: number;
  readonly #pilot: number | undefined;

  /** `planned` is the number of repetitions, of which the first `pilot` came before any rule added more. */
  constructor(trials: TrialResult[], planned: number, pilot?: number) {
    this.#planned = planned;
    this.#pilot = pilot;
    for (const trial of trials.toSorted((a, b) => a.repetition - b.repetition)) {
      const id = idOfCell(trial);
      if (!this.#byCell.get(id)?.push(trial)) this.#byCell.set(id, [trial]);
      for (const name in trial.metrics) this.#seen.add(name);
    }
  }

  trialsOf(cell: CellKey): TrialResult[] {
    return this.#byCell.get(idOfCell(cell)) ?? [];
  }

  of(cell: CellKey, metric: string): MetricSample {
    const { isTiming, isLatency } = metricOf(metric);
    const all = this.trialsOf(cell);
    const usable = all.filter(isUsable);
    const punctual = usable.filter(({ hostLate }) => !(isTiming && hostLate));
    const measured = punctual.filter((trial) => this.#valueOf(trial, metric) !== null);
    const stalled = usable.filter(
      ({ outcome, stuck }) => stuck || outcome === "peer-hang" || outcome === "unavailable",
    ).length;
    const [late, lacking] = [usable.length - punctual.length, punctual.length - measured.length];
    const isThin = punctual.length * 2 < this.#planned;
    const doubts = [
      all.length < this.#planned && `only ${all.length} of ${this.#planned} trials ran`,
      isThin && late > 0 && `the host was late in ${late} of ${count(all.length, "trial")}`,
      isThin && `only ${punctual.length} of ${count(all.length, "trial")} could be used`,
      lacking > 0 && `${count(lacking, "trial has", "trials have")} no value`,
      isLatency && stalled > 0 && `${count(stalled, "trial")} stalled, and undelivered messages have no latency`,
    ];
    return this.#sample(
      measured.map((trial) => [trial.repetition, this.#valueOf(trial, metric)!]),
      doubts.find((doubt) => typeof doubt === "string"),
    );
  }

  /** Both samples, cut down to the repetitions that both have. */
  paired(one: MetricSample, other: MetricSample): [MetricSample, MetricSample] {
    const shared = new Set(other.repetitions);
    const common = new Set(one.repetitions.filter((repetition) => shared.has(repetition)));
    const isThin = common.size * 2 < this.#planned;
    const cut = ({ values, repetitions, doubt }: MetricSample): MetricSample =>
      this.#sample(
        repetitions.flatMap((repetition, at): [number, number][] =>
          common.has(repetition) ? [[repetition, values[at]!]] : [],
        ),
        doubt ?? (isThin ? `only ${common.size} of ${this.#planned} repetitions have both sides` : undefined),
      );
    return [cut(one), cut(other)];
  }

  #sample(entries: [repetition: number, value: number][], doubt: string | undefined): MetricSample {
    const repetitions = entries.map(([repetition]) => repetition);
    const pilot = this.#pilot && repetitions.filter((repetition) => repetition <= this.#pilot!).length;
    return { values: entries.map(([, value]) => value), repetitions, pilot, doubt };
  }

  /** A type that a tapped trial did not send counts as 0, if some trial of the run shows that there is such a type. */
  #valueOf({ metrics }: TrialResult, metric: string): number | null {
    const values: Record<string, number | null | undefined> = metrics;
    const family = familyOf(metric);
    const isUnsent = family?.endsWith("_per_delivery") && typeof values[family] === "number" && this.#seen.has(metric);
    return values[metric] ?? (isUnsent ? 0 : null);
  }
}
