import * as Plot from "@observablehq/plot";
import type { ViewPeriod } from "../../stats/sketch.js";
import type { Drawing } from "./chart.js";
import { SERIES_COLOURS } from "./colours.js";
import { faultMarks, MARGIN_LEFT_PX, MARGIN_RIGHT_PX, timeScale } from "./curve-plots.js";

const ROW_PX = 24;
const MARGIN_BOTTOM_PX = 40;

/** A frame with a row for each node, whose time axis lines up with that of the trial's latencies. */
export function nodeRows(
  nodes: string[],
  { rowPx, marginTop, padding }: Record<"rowPx" | "marginTop" | "padding", number>,
): Plot.PlotOptions {
  return {
    height: rowPx * nodes.length + marginTop + MARGIN_BOTTOM_PX,
    marginTop,
    marginBottom: MARGIN_BOTTOM_PX,
    marginLeft: MARGIN_LEFT_PX,
    marginRight: MARGIN_RIGHT_PX,
    y: { type: "band", domain: nodes, label: null, tickSize: 0, padding },
  };
}

/** A row for each node and a bar for each view that it was in, on the axis of the trial's latencies. */
export function viewPlot(drawing: Extract<Drawing, { kind: "views" }>, width: number): Plot.PlotOptions {
  const { views = [], faults } = drawing;
  const x = timeScale(drawing, "time (ms)", width);
  const [from, to] = x.domain as [number, number];
  const nodes = [...new Set(views.map(({ node }) => node))];
  const bars = views.map((period) => ({
    ...period,
    fromMs: Math.max(from, period.fromMs),
    toMs: Math.max(from, Math.min(to, period.toMs)),
  }));
  const pixels = ({ fromMs, toMs }: ViewPeriod): number =>
    ((toMs - fromMs) / (to - from)) * (width - MARGIN_LEFT_PX - MARGIN_RIGHT_PX);
  const labelOf = (bar: ViewPeriod): string =>
    [`view ${bar.view}: ${bar.members}`, `view ${bar.view}`, `${bar.view}`].find(
      (text) => text.length * 7 + 6 < pixels(bar),
    ) ?? "";
  return {
    ...nodeRows(nodes, { rowPx: ROW_PX, marginTop: 8, padding: 0.15 }),
    x,
    marks: [
      ...faultMarks(faults),
      Plot.barX(bars, {
        x1: "fromMs",
        x2: "toMs",
        y: "node",
        fill: ({ view }: ViewPeriod) => SERIES_COLOURS[(view - 1) % SERIES_COLOURS.length],
        fillOpacity: 0.55,
        title: ({ node, view, members }: ViewPeriod) => `${node} in view ${view}: ${members}`,
        ariaDescription: "views",
      }),
      Plot.text(bars, { x: "fromMs", y: "node", text: labelOf, textAnchor: "start", dx: 4 }),
    ],
  };
}
