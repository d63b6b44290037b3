import { isViolation } from "../../../checks/outcomes.js";
import { OUTCOME_COLOURS } from "../../charts/colours.js";
import type { PageData, TrialRow } from "../page-data.js";
import { element, note } from "./elements.js";
import { trialView } from "./trial-view.js";

const PAGE_ROWS = 50;
const ANY_VIOLATION = "any violation";

function itemOf(data: PageData, row: TrialRow): HTMLDetailsElement {
  const [id, , outcome, , hostLate, p50, p99, undelivered] = row;
  const swatch = element("i", "swatch");
  swatch.style.background = OUTCOME_COLOURS[outcome];
  const figures = [
    `p50 ${p50} ms`,
    `p99 ${p99} ms`,
    undelivered > 0 && `${undelivered} undelivered`,
    hostLate === 1 && "host late",
  ];
  const summary = element(
    "summary",
    "",
    element("span", "id", id),
    element("span", "outcome", swatch, outcome),
    element("span", "figures", figures.filter(Boolean).join(" · ")),
  );
  const item = element("details", "trial", summary);
  item.addEventListener("toggle", () => item.append(trialView(data, row)), { once: true });
  return item;
}

/** Its first option lets all through. */
function choiceOf(label: string, names: string[]): HTMLSelectElement {
  const select = element(
    "select",
    "",
    new Option(`all ${label}s`),
    ...[...new Set(names)].map((name) => new Option(name, name)),
  );
  select.ariaLabel = label;
  return select;
}

export interface TrialList {
  view: HTMLElement;
  /** Narrows the list to one trial, and opens it. */
  reveal(id: string): void;
}

export function trialList(data: PageData): TrialList {
  const { rows, cells, reasons } = data;
  const outcomes = rows.map(([, , outcome]) => outcome);
  const outcome = choiceOf("outcome", [...(outcomes.some(isViolation) ? [ANY_VIOLATION] : []), ...outcomes]);
  const variant = choiceOf(
    "variant",
    cells.map(([name]) => name),
  );
  const scenario = choiceOf(
    "scenario",
    cells.map(([, setting]) => setting),
  );
  const search = Object.assign(element("input", ""), {
    type: "search",
    placeholder: "id or reason",
    ariaLabel: "search",
  });
  const [items, tally, more] = [element("div", ""), note(""), element("button", "", "Show more")];

  let matching: TrialRow[] = [];
  const showMore = (): void => {
    const from = items.childElementCount;
    items.append(...matching.slice(from, from + PAGE_ROWS).map((row) => itemOf(data, row)));
    more.hidden = items.childElementCount === matching.length;
  };
  const filter = (): void => {
    const words = search.value.trim().toLowerCase();
    const allows = (select: HTMLSelectElement, name: string): boolean =>
      select.selectedIndex === 0 || select.value === name;
    matching = rows.filter(
      ([id, cell, own, reason]) =>
        (allows(outcome, own) || (outcome.value === ANY_VIOLATION && isViolation(own))) &&
        allows(variant, cells[cell]![0]) &&
        allows(scenario, cells[cell]![1]) &&
        (id.toLowerCase().includes(words) || reasons[reason]!.toLowerCase().includes(words)),
    );
    tally.textContent = `${matching.length} of ${rows.length} trials${data.omitted > 0 ? `; trials.csv has ${data.omitted} more` : ""}`;
    items.replaceChildren();
    showMore();
  };
  const filters = element("div", "filters", outcome, variant, scenario, search);
  filters.addEventListener("input", filter);
  more.addEventListener("click", showMore);
  filter();

  const view = element("section", "trials", element("h2", "", "Trials"), filters, tally, items, more);
  const reveal = (id: string): void => {
    for (const select of [outcome, variant, scenario]) select.selectedIndex = 0;
    search.value = id;
    filter();
    items.querySelector("details")?.setAttribute("open", "");
    view.scrollIntoView();
  };
  return { view, reveal };
}
