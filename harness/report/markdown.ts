import type { Table } from "./tables.js";

/** Keeps a name or a node's output from being read as Markdown or HTML, or as a mention of a person or an issue. */
export function markdownText(text: string): string {
  return text
    .replace(/\p{Cc}+/gu, " ")
    .replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)
    .replace(/[\\`*[\]|~$]|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, "\\$&")
    .replace(/@|(?<!&)#|:(?=\/\/)|(?<=www)\./g, "$&\u200b");
}

/** As its own paragraph or list item, where a first mark could begin a list or a rule. */
export function markdownLine(text: string): string {
  return markdownText(text.trim()).replace(/^(\d*)([-+=.)])/, "$1\\$2");
}

export function markdownTable({ header, rows, numeric, notes }: Table): string {
  const line = (cells: string[]): string => `| ${cells.map(markdownText).join(" | ")} |`;
  const rule = `|${header.map((_, column) => (numeric.includes(column) ? "---:" : "---")).join("|")}|`;
  return [[line(header), rule, ...rows.map(line)].join("\n"), ...notes.map(markdownLine)].join("\n\n");
}
