/** Keeps a name or a node's output from being read as Markdown or HTML. */
export function markdownText(text: string): string {
  return text.replace(/\p{Cc}+/gu, " ").replace(/[\\`*_[\]<>|&#~!$@]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** The first row is the header. Columns from `firstNumeric` on are aligned to the right. Cells are escaped here. */
export function markdownTable([header, ...rows]: (string | number)[][], firstNumeric = Infinity): string {
  const line = (cells: (string | number)[]): string =>
    `| ${cells.map((cell) => markdownText(String(cell))).join(" | ")} |`;
  const rule = `|${header!.map((_, column) => (column >= firstNumeric ? "---:" : "---")).join("|")}|`;
  return [line(header!), rule, ...rows.map(line)].join("\n");
}
