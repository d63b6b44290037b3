import * as Plot from "@observablehq/plot";
import type { Drawing } from "./chart.js";
import { curvePlot, trialPlot } from "./curve-plots.js";
import { lanePlot } from "./lane-plot.js";
import { FONT_PX } from "./layout.js";
import { operationPlot, outcomePlot, ratioPlot } from "./row-plots.js";
import { viewPlot } from "./view-plot.js";

function optionsFor(drawing: Drawing, width: number): Plot.PlotOptions {
  switch (drawing.kind) {
    case "outcomes":
      return outcomePlot(drawing, width);
    case "operations":
      return operationPlot(drawing, width);
    case "ratios":
      return ratioPlot(drawing, width);
    case "curves":
      return curvePlot(drawing, width);
    case "trial":
      return trialPlot(drawing, width);
    case "views":
      return viewPlot(drawing, width);
    case "lanes":
      return lanePlot(drawing, width);
  }
}

/** An SVG element, whose text and axes take the colour of the text around it. */
export function draw(drawing: Drawing, width: number, document: Document): Element {
  const svg = Plot.plot({ ...optionsFor(drawing, width), width, document, color: { type: "identity" } });
  svg.setAttribute("font-size", String(FONT_PX));
  return svg;
}
