import * as Plot from "@observablehq/plot";
import type { Change, ViewCourse } from "../../stats/view-lanes.js";
import type { Drawing } from "./chart.js";
import { OUTCOME_COLOURS, SERIES_COLOURS } from "./colours.js";
import { faultMarks, MARGIN_LEFT_PX, MARGIN_RIGHT_PX, timeScale } from "./curve-plots.js";
import { fitted } from "./layout.js";
import { nodeRows } from "./view-plot.js";

const ROW_PX = 32;
const ALONE_COLOUR = SERIES_COLOURS.at(-1)!;
const SYMBOLS = { entry: "square", merge: "circle", split: "diamond", renewal: "square" } as const;

interface Bar {
  node: string;
  view: number;
  id: string;
  members: string;
  colour: string;
  fromMs: number;
  toMs: number;
  change: Change;
}

/** A colour stands for a set of members, so a group that is whole again looks as it did before. */
function barsOf({ views, lanes }: ViewCourse, fromMs: number): Bar[] {
  const colours = new Map<string, string>();
  const stays = lanes.flatMap(({ node, stays: own }) => own.map((stay) => [node, ...stay] as const));
  return stays
    .filter(([, , , toMs]) => toMs >= fromMs)
    .sort(([, , a], [, , b]) => a - b)
    .map(([node, view, from, toMs, change]) => {
      const members = views[view]!.members.join(" ");
      const isAlone = views[view]!.members.length === 1;
      if (!isAlone && !colours.has(members))
        colours.set(members, SERIES_COLOURS[colours.size % (SERIES_COLOURS.length - 1)]!);
      const colour = colours.get(members) ?? ALONE_COLOUR;
      return { node, view, id: views[view]!.id, members, colour, fromMs: from, toMs, change };
    });
}

/** A lane for each node and a bar for each view that it was in. A line joins the installs of one view. */
export function lanePlot(drawing: Extract<Drawing, { kind: "lanes" }>, width: number): Plot.PlotOptions {
  const { course, faults } = drawing;
  const x = timeScale(drawing, "time (ms)", width);
  const [from, to] = x.domain as [number, number];
  const nodes = course.lanes.map(({ node }) => node);
  const bars = barsOf(course, from);
  const installs = bars
    .filter(({ fromMs }) => fromMs >= from)
    .sort((a, b) => nodes.indexOf(a.node) - nodes.indexOf(b.node));
  const crashes = course.lanes.flatMap(({ node, crashes: times }) => times.map((t) => ({ node, t })));
  const pixels = (fromMs: number, toMs: number): number =>
    ((Math.min(to, toMs) - Math.max(from, fromMs)) / (to - from)) * (width - MARGIN_LEFT_PX - MARGIN_RIGHT_PX);
  const labelOf = ({ members, fromMs, toMs }: Bar): string =>
    [members, `${members.split(" ").length}`].find((text) => text.length * 7 + 16 < pixels(fromMs, toMs)) ?? "";
  const title = ({ node, id, members, fromMs }: Bar): string =>
    `${node} in view ${fitted(id, 600)} from ${fromMs} ms: ${members}`;
  const named = faults.filter(({ label, fromMs, toMs }) => label.length * 7 < pixels(fromMs, toMs));
  // Of faults that overlap only the first is named, or their names would.
  const apart = named.filter((fault, at) => named.slice(0, at).every(({ toMs }) => toMs <= fault.fromMs));
  const atInstall = { x: "fromMs", y: "node", stroke: "currentColor", title };
  return {
    ...nodeRows(nodes, { rowPx: ROW_PX, marginTop: 20, padding: 0.35 }),
    x,
    symbol: { type: "identity" },
    marks: [
      ...faultMarks(faults),
      Plot.text(apart, { x: "fromMs", text: "label", frameAnchor: "top", textAnchor: "start", dy: -15 }),
      Plot.barX(bars, {
        x1: "fromMs",
        x2: "toMs",
        y: "node",
        fill: "colour",
        fillOpacity: 0.55,
        title,
        ariaDescription: "views",
      }),
      Plot.line(installs, { x: "fromMs", y: "node", z: "view", stroke: "currentColor", strokeWidth: 1.5 }),
      Plot.dot(installs, {
        ...atInstall,
        symbol: ({ change }: Bar) => SYMBOLS[change],
        fill: "currentColor",
        fillOpacity: ({ change }: Bar) => (change === "split" ? 0 : 1),
        r: 3.5,
        ariaDescription: "installs",
      }),
      Plot.dot(crashes, {
        x: "t",
        y: "node",
        symbol: "times",
        stroke: OUTCOME_COLOURS["peer-crash"],
        strokeWidth: 2.5,
        r: 6,
      }),
      Plot.text(bars, { x: "fromMs", y: "node", text: labelOf, textAnchor: "start", dx: 10 }),
    ],
  };
}
