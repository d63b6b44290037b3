import type { Outcome } from "../../checks/outcomes.js";
import type { Answer } from "../../stats/comparison.js";
import type { Sketch } from "../../stats/sketch.js";
import type { ViewCourse } from "../../stats/view-lanes.js";

/** Charts as plain data, which the page draws at the reader's width and the SVG files at a fixed one. */

export interface Axis {
  label: string;
  /** A `percentile` axis takes 1 / (1 - p), which spreads the tail out. */
  scale: "linear" | "log" | "percentile" | "names";
}

export interface CurvePoint {
  series: string;
  x: number | string;
  y: number;
  /** The 95 % intervals. */
  xRange?: [number, number];
  yRange?: [number, number];
}

/** One operation of a counterexample. */
export interface OperationBar {
  label: string;
  outcome: "ok" | "failed" | "unknown";
  fromMs: number;
  /** Missing if it stays open. */
  toMs?: number;
}

/** How one trial went. */
export type Course = Omit<Sketch, "histogram" | "probes">;

export type Drawing =
  | { kind: "operations"; bars: OperationBar[] }
  | { kind: "outcomes"; rows: { label: string; outcomes: Partial<Record<Outcome, number>> }[] }
  | { kind: "curves"; x: Axis; y: Axis; joined: boolean; points: CurvePoint[]; variants?: string[] }
  | {
      kind: "ratios";
      margin: number;
      rows: { label: string; value: number; range: [number, number] | null; answer: Answer }[];
    }
  | ({ kind: "trial" } & Course)
  | ({ kind: "views" } & Course)
  | ({ kind: "lanes"; course: ViewCourse } & Course);

export interface Chart {
  /** Unique in the run, and safe as a file's name. */
  name: string;
  title: string;
  drawing: Drawing;
}

export interface ChartGroup {
  title: string;
  /** How to read them, and what is left out. */
  note: string;
  charts: Chart[];
}
