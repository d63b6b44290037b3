import { parseHTML } from "linkedom";
import { xmlText } from "../xml.js";
import type { Chart } from "./chart.js";
import { draw } from "./draw.js";
import { fitted } from "./layout.js";

/** The entry of a bundle, since the drawing library's many modules take far longer to load one by one. */

const WIDTH = 720;
const PADDING = 12;
const TITLE_PX = 28;
const STYLE =
  ":root{color:#1d2128}.page{fill:#fff}@media(prefers-color-scheme:dark){:root{color:#e2e5ea}.page{fill:#15181d}}";

/** Written by hand, as the DOM's own serialiser leaves attributes fit for HTML but not for XML. */
function serialised(node: Node): string {
  if (node.nodeType !== node.ELEMENT_NODE) return xmlText(node.textContent ?? "");
  const { localName, attributes, childNodes } = node as Element;
  if (localName === "style") return "";
  const pairs = [...attributes].map(({ name, value }) => ` ${name}="${xmlText(value)}"`);
  return `<${localName}${pairs.join("")}>${[...childNodes].map(serialised).join("")}</${localName}>`;
}

/** A file that stands alone, on a light or a dark page. */
export function svgOf({ title, drawing }: Chart): string {
  const plot = draw(drawing, WIDTH, parseHTML("<html></html>").document);
  const [width, height] = [WIDTH + 2 * PADDING, Number(plot.getAttribute("height")) + TITLE_PX + 2 * PADDING];
  for (const [name, value] of Object.entries({ x: PADDING, y: PADDING + TITLE_PX, overflow: "visible" })) {
    plot.setAttribute(name, String(value));
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    `<title>${xmlText(title)}</title><style>${STYLE}</style><rect class="page" fill="#fff" width="100%" height="100%"/>`,
    `<text x="${PADDING}" y="${PADDING + 14}" font-family="system-ui, sans-serif" font-size="14" font-weight="600" fill="currentColor">`,
    `${xmlText(fitted(title, WIDTH * 0.85))}</text>${serialised(plot)}</svg>\n`,
  ].join("");
}
