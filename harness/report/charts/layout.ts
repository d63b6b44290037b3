import * as Plot from "@observablehq/plot";

/** What all charts share. Text cannot be measured outside a browser, so widths are estimated. */

export const FONT_PX = 12;
const CHARACTER_PX = 7;
const LINE_PX = 18;

/** One line of printable text that fits `px`. */
export function fitted(text: string, px: number): string {
  const characters = [...text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ")];
  const room = Math.max(4, Math.floor(px / CHARACTER_PX));
  if (characters.length <= room) return characters.join("");
  // Names differ at their ends as often as at their starts.
  return [...characters.slice(0, Math.ceil(room / 2) - 1), "…", ...characters.slice(-Math.floor(room / 2))].join("");
}

export interface Legend {
  height: number;
  /** The marks, for a chart with these margins. They lie at the very top. */
  marks(marginTop: number, marginLeft: number): Plot.Markish[];
}

/** Plot's own legends are HTML, which an SVG file cannot hold. */
export function legendOf(entries: [name: string, colour: string][], width: number): Legend {
  let [x, line] = [0, 0];
  const placed = entries.map(([name, colour]) => {
    const text = fitted(name, width - 20);
    const span = 26 + text.length * CHARACTER_PX;
    if (x > 0 && x + span > width) [x, line] = [0, line + 1];
    x += span;
    return { text, colour, left: x - span, top: (line + 0.5) * LINE_PX };
  });
  return {
    height: entries.length > 0 ? (line + 1) * LINE_PX + 4 : 0,
    marks: (marginTop, marginLeft) =>
      placed.flatMap(({ text, colour, left, top }) => {
        const at = { frameAnchor: "top-left", dx: left - marginLeft + 6, dy: top - marginTop } as const;
        return [
          Plot.dot([0], { ...at, x: null, y: null, r: 5, fill: colour, symbol: "square" }),
          Plot.text([text], { ...at, dx: at.dx + 10, lineAnchor: "middle" }),
        ];
      }),
  };
}
