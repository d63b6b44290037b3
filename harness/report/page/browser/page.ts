import type { ChartGroup } from "../../charts/chart.js";
import type { Finding } from "../../findings.js";
import type { PageData } from "../page-data.js";
import { type Content, element, figureOf, note, tableOf } from "./elements.js";
import { trialList } from "./trial-list.js";

/** The entry of report.html's script. */

const FINDINGS_IN_SIGHT = 5;

const data: PageData = JSON.parse(document.getElementById("data")!.textContent!);
const trials = trialList(data);

function section(title: string, ...content: Content[]): HTMLElement {
  return element("section", "", element("h2", "", title), ...content);
}

function findingOf({ title, lines, trial }: Finding): HTMLElement {
  const link = Object.assign(element("a", "", title), { href: `#${encodeURIComponent(trial)}` });
  link.addEventListener("click", () => trials.reveal(trial));
  return element("li", "", link, element("p", "reason", lines.join("\n")));
}

function findings(): Content {
  const [first, rest] = [data.findings.slice(0, FINDINGS_IN_SIGHT), data.findings.slice(FINDINGS_IN_SIGHT)];
  const listOf = (some: Finding[]): HTMLElement => element("ul", "findings", ...some.map(findingOf));
  const folded = rest.length > 0 && element("details", "", element("summary", "", `${rest.length} more`), listOf(rest));
  return first.length > 0 && section("Findings", listOf(first), folded);
}

function chartSection({ title, note: reading, charts }: ChartGroup): HTMLElement {
  return section(
    title,
    note(reading),
    element("div", "charts", ...charts.map((chart) => figureOf(chart.title, chart.drawing))),
  );
}

function tableSection({ title, table, isFolded }: PageData["tables"][number]): HTMLElement {
  if (!isFolded) return section(title, tableOf(table));
  const folded = element("details", "folded", element("summary", "", title));
  folded.addEventListener("toggle", () => folded.append(tableOf(table)), { once: true });
  return folded;
}

const parts: Content[] = [
  element(
    "header",
    data.verdict,
    element("h1", "", element("span", "verdict", data.verdict), " ", data.name),
    element("p", "reason", data.reason),
    note([data.description, `${data.headline}.`].filter(Boolean).join(" ")),
  ),
  data.gates.rows.length > 0 && section("Gates", tableOf(data.gates)),
  data.warnings.length > 0 &&
    section("Warnings", element("ul", "", ...data.warnings.map((text) => element("li", "", text)))),
  findings(),
  ...data.charts.map(chartSection),
  ...data.tables.map(tableSection),
  trials.view,
];
document.querySelector("main")!.replaceWith(element("main", "", ...parts));
// After the charts above it have taken their room.
if (data.rows.some(([id]) => `#${id}` === location.hash)) setTimeout(() => trials.reveal(location.hash.slice(1)), 100);
