import * as Plot from "@observablehq/plot";
import type { Axis, Course, CurvePoint, Drawing } from "./chart.js";
import { OUTCOME_COLOURS, SERIES_COLOURS } from "./colours.js";
import { fitted, legendOf } from "./layout.js";

export const MARGIN_LEFT_PX = 48;
export const MARGIN_RIGHT_PX = 22;
const BODY_PX = 210;
const PERCENTILE_TICKS = [2, 10, 100, 1000, 10_000];
const FAULT_COLOUR = "#e8862a";

function frame(entries: [string, string][], yLabel: string, width: number, marks: Plot.Markish[]): Plot.PlotOptions {
  const legend = legendOf(entries, width);
  const marginTop = legend.height + 26;
  // Plot would put the axis's label at the very top, where the legend is.
  const label = Plot.text([fitted(yLabel, width)], { frameAnchor: "top-left", dx: -MARGIN_LEFT_PX, dy: -22 });
  return {
    height: marginTop + BODY_PX + 40,
    marginTop,
    marginBottom: 40,
    marginLeft: MARGIN_LEFT_PX,
    marginRight: MARGIN_RIGHT_PX,
    marks: [...marks, label, ...legend.marks(marginTop, MARGIN_LEFT_PX)],
  };
}

function tickText(value: number): string {
  return Math.abs(value) >= 10_000 ? `${Number((value / 1000).toPrecision(4))}k` : String(Number(value.toPrecision(4)));
}

/** Round values within the domain, as few decades or as many as it spans. */
function logTicks([low, high]: [number, number]): number[] {
  const decades = Math.log10(high / low);
  const powers = Array.from(
    { length: Math.ceil(decades) + 2 },
    (_, power) => 10 ** (Math.floor(Math.log10(low)) + power),
  );
  return powers
    .flatMap((power) => (decades > 3 ? [1] : [1, 2, 5]).map((step) => step * power))
    .filter((tick) => tick >= low && tick <= high);
}

/** Left to itself, a logarithmic axis labels only some of its ticks. */
function logAxisY({ type, ticks }: Plot.ScaleOptions): Plot.Markish {
  return type === "log" ? Plot.axisY(ticks as number[], { text: tickText, label: null }) : null;
}

/** The domain goes by the values. An interval that reaches far beyond them is cut at the edge. */
function scaleOf({ label, scale }: Axis, values: (number | string)[], ends: number[], px: number): Plot.ScaleOptions {
  const common = { label: fitted(label, 280), labelArrow: "none" } as const;
  if (scale === "names") {
    const domain = [...new Set(values)];
    return { ...common, type: "point", domain, tickFormat: (name: string) => fitted(name, px / domain.length) };
  }
  const [least, most] = [Math.min(...(values as number[])), Math.max(...(values as number[]))];
  if (scale === "percentile") {
    const domain = [1, Math.max(2, most)];
    const ticks = PERCENTILE_TICKS.filter((tick) => tick <= domain[1]! * 1.001);
    return {
      ...common,
      type: "log",
      domain,
      ticks,
      tickFormat: (tick: number) => `${Number((100 - 100 / tick).toFixed(2))}%`,
      grid: true,
    };
  }
  const top = Math.min(2 * most, Math.max(most, ...ends));
  const numeric = { ...common, tickFormat: tickText, clamp: true, grid: true };
  if (scale === "linear")
    return { ...numeric, domain: [Math.min(0, least), top || 1], nice: true, ticks: Math.max(3, px / 70) };
  const domain: [number, number] = [least / 1.3, top * 1.15];
  return { ...numeric, type: "log", domain, ticks: logTicks(domain) };
}

export function curvePlot(
  { x, y, joined, points, variants = [] }: Extract<Drawing, { kind: "curves" }>,
  width: number,
): Plot.PlotOptions {
  const names = [...new Set(points.map(({ series }) => series))];
  // A variant keeps its colour in a chart that lacks another.
  const order = names.every((name) => variants.includes(name)) ? variants : names;
  const colour = ({ series }: { series: string }): string =>
    SERIES_COLOURS[order.indexOf(series) % SERIES_COLOURS.length]!;
  const xScale = scaleOf(
    x,
    points.map((point) => point.x),
    points.flatMap(({ xRange }) => xRange ?? []),
    width - 70,
  );
  const yScale = scaleOf(
    y,
    points.map((point) => point.y),
    points.flatMap(({ yRange }) => yRange ?? []),
    BODY_PX * 1.6,
  );
  // A logarithmic axis has no place for an interval that reaches 0.
  const low = (scale: Plot.ScaleOptions, end: number): number => Math.max(end, (scale.domain as number[])[0]!);
  const bars = { stroke: colour, strokeOpacity: 0.6, strokeWidth: 1.5 };
  const title = (point: CurvePoint): string => `${fitted(point.series, 600)}: ${tickText(point.y)}`;
  const marks = [
    logAxisY(yScale),
    joined && Plot.line(points, { x: "x", y: "y", z: "series", stroke: colour, strokeWidth: 2 }),
    Plot.ruleX(
      points.filter(({ yRange }) => yRange),
      { x: "x", y1: ({ yRange }) => low(yScale, yRange[0]), y2: ({ yRange }) => yRange[1], ...bars },
    ),
    Plot.ruleY(
      points.filter(({ xRange }) => xRange),
      { y: "y", x1: ({ xRange }) => low(xScale, xRange[0]), x2: ({ xRange }) => xRange[1], ...bars },
    ),
    Plot.dot(points, { x: "x", y: "y", fill: colour, r: x.scale === "percentile" ? 1.5 : 3.5, title }),
  ];
  const entries = names.map((series): [string, string] => [series, colour({ series })]);
  return {
    ...frame(
      entries,
      y.label,
      width,
      marks.filter((mark) => mark !== false),
    ),
    x: { ...xScale, labelAnchor: "center", labelOffset: 36 },
    y: { ...yScale, label: null },
  };
}

export function faultMarks(faults: Course["faults"]): Plot.Markish[] {
  return [
    Plot.rect(faults, {
      x1: "fromMs",
      x2: "toMs",
      fill: FAULT_COLOUR,
      fillOpacity: 0.16,
      title: "label",
      ariaDescription: "fault periods",
    }),
    Plot.ruleX(faults, { x: "fromMs", stroke: FAULT_COLOUR }),
  ];
}

/** It covers the load, the start of each fault, and enough of the last view to see it. */
export function timeScale(
  { fromMs, toMs, faults, views = [], lanes }: Course,
  label: string,
  width: number,
): Plot.ScaleOptions {
  const lastStays = lanes?.courses.flatMap((course) => course.lanes.flatMap(({ stays }) => stays.slice(-1))) ?? [];
  const installs = [...views.map((view) => view.fromMs), ...lastStays.map(([, installedAt]) => installedAt)];
  const viewEnds = installs.map((t) => t + (t - fromMs) / 10);
  const end = Math.max(toMs, fromMs + 1, ...faults.map((fault) => fault.fromMs), ...viewEnds);
  return {
    domain: [fromMs, end],
    clamp: true,
    label,
    labelAnchor: "center",
    labelOffset: 36,
    labelArrow: "none",
    ticks: width / 90,
    tickFormat: tickText,
  };
}

/** One trial's latency over time, with its faults shaded. */
export function trialPlot(course: Course, width: number): Plot.PlotOptions {
  const { fromMs, toMs, slices, faults } = course;
  const timed = slices.map((latency, slice) => ({
    latency,
    t: fromMs + ((toMs - fromMs) * slice) / Math.max(1, slices.length - 1),
  }));
  const delivered = timed
    .filter(({ latency }) => latency !== null && latency >= 0)
    .map(({ t, latency }) => ({ t, ms: Math.max(0.001, latency!) }));
  const lost = timed.filter(({ latency }) => latency === -1);
  const values = delivered.length > 0 ? delivered.map(({ ms }) => ms) : [1];
  const scale = Math.max(...values) >= 20 * Math.min(...values) ? "log" : "linear";
  const entries: [string, string][] = [["highest latency", SERIES_COLOURS[0]!]];
  if (lost.length > 0) entries.push(["never delivered or answered", OUTCOME_COLOURS["peer-crash"]]);
  const labels = [...new Set(faults.map(({ label }) => label))];
  if (labels.length > 0) entries.push([labels.length > 3 ? "faults" : labels.join(", "), `${FAULT_COLOUR}66`]);
  const yScale = scaleOf({ label: "", scale }, values, [], BODY_PX * 1.6);
  const marks = [
    logAxisY(yScale),
    ...faultMarks(faults),
    Plot.dot(delivered, { x: "t", y: "ms", fill: SERIES_COLOURS[0], r: 2, ariaDescription: "latencies" }),
    Plot.dot(lost, { x: "t", frameAnchor: "top", symbol: "times", stroke: OUTCOME_COLOURS["peer-crash"], r: 3 }),
  ];
  return {
    ...frame(entries, "latency (ms)", width, marks),
    x: timeScale(course, "planned time (ms)", width),
    y: { ...yScale, label: null },
  };
}
