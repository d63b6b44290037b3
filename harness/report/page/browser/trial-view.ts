import type { Inquest, PageData, TimelineEntry, TrialDetail, TrialRow } from "../page-data.js";
import { type Content, element, figureOf, note, tableOf } from "./elements.js";
import { lanesView } from "./lanes-view.js";

function entryOf({ t, text, isKey }: TimelineEntry): HTMLElement {
  const kind = isKey ? "key" : t === undefined ? "gap" : "";
  return element("li", kind, element("time", "", t?.toFixed(1) ?? ""), element("span", "", text));
}

function inquestParts({ violations, counterexamples, timelines, evidence, logs }: Inquest): Content[] {
  const columns = Object.entries(timelines).map(([node, entries]) =>
    element("div", "", element("h4", "", node), element("ol", "", ...entries.map(entryOf))),
  );
  return [
    violations.length > 0 && element("ul", "violations", ...violations.map((text) => element("li", "", text))),
    ...counterexamples.map(({ property, bars }) =>
      figureOf(`Counterexample to ${property}`, { kind: "operations", bars }),
    ),
    element("h3", "", "Timelines, in ms"),
    element("div", "timelines", ...columns),
    ...(evidence.rows.length > 0 ? [element("h3", "", "Evidence"), tableOf(evidence)] : []),
    ...Object.entries(logs).flatMap(([node, log]) => [
      element("h3", "", `End of the log of ${node}`),
      element("pre", "", log),
    ]),
  ];
}

function faultTable({ faults }: TrialDetail): Content {
  const rows = faults.map(({ label, fromMs, toMs, evidence = {} }) => {
    const facts = Object.entries(evidence).map(([key, value]) => `${key}: ${value}`);
    return [label, String(fromMs), String(toMs), facts.join(", ")];
  });
  return (
    rows.length > 0 &&
    tableOf({ header: ["fault", "from ms", "to ms", "first evidence"], rows, numeric: [1, 2], notes: [] })
  );
}

export function trialView(data: PageData, [id, , , reason, hostLate]: TrialRow): HTMLElement {
  const detail = Object.hasOwn(data.details, id) ? data.details[id] : undefined;
  return element(
    "div",
    "trial-view",
    element("p", "reason", data.reasons[reason]),
    hostLate === 1 && note("The host could not keep up with the load, so this trial counts in no timing."),
    detail && detail.slices.length > 0 && figureOf("Latency over time", { kind: "trial", ...detail }),
    detail?.views?.[0] && figureOf("Views", { kind: "views", ...detail }),
    detail?.lanes?.courses[0] && lanesView(detail, detail.lanes),
    ...(detail?.inquest ? inquestParts(detail.inquest) : [detail && faultTable(detail)]),
    note(
      `Its history and logs are in trials/${id}.${detail?.inquest ? "" : ` For its timelines here: failsilent report RUN --trial ${id}`}`,
    ),
  );
}
