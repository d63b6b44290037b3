import type { Drawing } from "../../charts/chart.js";
import { draw } from "../../charts/draw.js";
import type { Table } from "../../tables.js";

/** The page's building blocks. A string only ever becomes a text node, so no name or log can turn into markup. */

export type Content = Node | string | false | undefined;

const STATUSES = ["passed", "failed", "inconclusive"];

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...content: Content[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...content.filter((part) => part !== false && part !== undefined));
  return made;
}

export function note(text: string): HTMLElement {
  return element("p", "note", text);
}

/** It scrolls sideways by itself, so that the page never has to. */
export function tableOf({ header, rows, numeric, notes }: Table): HTMLElement {
  const kindOf = (text: string, column: number): string => {
    if (numeric.includes(column)) return "number";
    return header[column] === "status" && STATUSES.includes(text) ? `status ${text}` : "";
  };
  const rowOf = (tag: "th" | "td", cells: string[]): HTMLElement =>
    element("tr", "", ...cells.map((text, column) => element(tag, kindOf(text, column), text)));
  const head = header.some(Boolean) && element("thead", "", rowOf("th", header));
  const table = element("table", "", head, element("tbody", "", ...rows.map((row) => rowOf("td", row))));
  return element("div", "", element("div", "scroll", table), ...notes.map(note));
}

/** Drawn once it has a width, and again when that changes. */
export function figureOf(title: string, drawing: Drawing): HTMLElement {
  const canvas = element("div", "canvas");
  let drawnAt = 0;
  new ResizeObserver(() => {
    const width = canvas.clientWidth;
    if (width === 0 || width === drawnAt) return;
    drawnAt = width;
    requestAnimationFrame(() => canvas.replaceChildren(draw(drawing, width, document)));
  }).observe(canvas);
  return element("figure", drawing.kind, element("figcaption", "", title), canvas);
}
