import type { ViewCourse, ViewLanes } from "../../../stats/view-lanes.js";
import type { TrialDetail } from "../page-data.js";
import { element, figureOf, note } from "./elements.js";

const KEY =
  "A bar shows the members of a node's view, or their number, and is grey if the node is alone. A line joins the " +
  "installs of one view: ● a merge, ◇ a split, ■ any other. ✕ is a crash.";

function nameOf({ groups, lanes }: ViewCourse): string {
  const others = groups.length > 1 ? ` and ${groups.length - 1} alike` : "";
  return `${groups[0]}${others}: ${lanes.map(({ node }) => node).join(" ")}`;
}

function partsOf(detail: TrialDetail, course: ViewCourse): HTMLElement[] {
  const [first, ...alike] = course.groups;
  const remarks = [
    KEY,
    alike.length > 0 && `The same memberships, at times of their own: ${alike.join(", ")}.`,
    course.omitted > 0 && `Installs that are only in the history: ${course.omitted}.`,
  ];
  const figure = figureOf(first ? `Views of ${first}` : "Views", { kind: "lanes", ...detail, course });
  return [figure, note(remarks.filter(Boolean).join(" "))];
}

/** The views of one group at a time, with a chooser if groups differ. */
export function lanesView(detail: TrialDetail, { courses, omittedGroups }: ViewLanes): HTMLElement {
  const shown = element("div", "", ...partsOf(detail, courses[0]!));
  const chooser = element("select", "", ...courses.map((course) => element("option", "", nameOf(course))));
  chooser.ariaLabel = "Group";
  chooser.addEventListener("change", () => shown.replaceChildren(...partsOf(detail, courses[chooser.selectedIndex]!)));
  return element(
    "div",
    "",
    courses.length > 1 && chooser,
    shown,
    omittedGroups > 0 && note(`Groups that are only in the history: ${omittedGroups}.`),
  );
}
