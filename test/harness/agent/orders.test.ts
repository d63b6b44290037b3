import { expect, test } from "vitest";
import { Orders } from "../../../harness/agent/orders.js";

const DEPARTURE = { t: 1, node: "n1", type: "install", view: "x", members: [], group: "g1" };

test.each([
  ["before its first view has an effect", [], ["effect", "end"]],
  ["when it is out already has none", [DEPARTURE], ["miss"]],
])("telling a node to leave %s", (_, earlier, phases) => {
  const events = [];
  const orders = new Orders("n1", (event) => events.push(event));
  for (const event of earlier) orders.onView(event);
  orders.add(0, { type: "leave", group: "g1" }, false);
  orders.onView(DEPARTURE);
  orders.drop(0);
  expect(events.flatMap(({ phase }) => phase ?? [])).toEqual(phases);
});
