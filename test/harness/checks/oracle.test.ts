import fc from "fast-check";
import { expect, test } from "vitest";
import { PROPERTY_NAMES } from "../../../harness/checks/property-table.js";
import { checkHistory } from "../../../harness/index.js";

/** Each property spelled out over all pairs, straight from its definition. */
function oracle(nodes) {
  const ofType = (events, type) => events.filter((event) => event.type === type);
  const ids = (events, type) => ofType(events, type).map(({ id }) => id);
  const sent = nodes.flatMap((events) => ofType(events, "broadcast"));
  const order = (events) => [...new Set(ids(events, "deliver"))].filter((id) => sent.some((b) => b.id === id));
  const correct = nodes.filter((events) => ofType(events, "crash").length === 0);
  const pairs = (list) => list.flatMap((a, i) => list.slice(i + 1).map((b) => [a, b]));
  const before = (events, a, b) => pairs(order(events)).some(([x, y]) => x === a && y === b);
  const respected = (among, constraints) =>
    among.every((events) => constraints.every(([a, b]) => !order(events).includes(b) || before(events, a, b)));
  const everywhere = (sources) => sources.flatMap(order).every((id) => correct.every((e) => order(e).includes(id)));
  const fifoPairs = nodes.flatMap((events) => pairs(ids(events, "broadcast")));
  const causes = nodes.flatMap((events) =>
    events.flatMap((event, i) =>
      event.type === "broadcast" ? order(events.slice(0, i)).map((a) => [a, event.id]) : [],
    ),
  );
  return {
    integrity: nodes.every((events) =>
      ofType(events, "deliver").every(
        (d, i, all) =>
          all.findIndex(({ id }) => id === d.id) === i && sent.some((b) => b.id === d.id && b.crc === d.crc),
      ),
    ),
    validity: correct.every((events) => ids(events, "broadcast").every((id) => order(events).includes(id))),
    agreement: everywhere(correct),
    "uniform-agreement": everywhere(nodes),
    "total-order": correct.every((p) => correct.every((q) => pairs(order(p)).every(([a, b]) => !before(q, b, a)))),
    "uniform-total-order": respected(
      nodes,
      nodes.flatMap((events) => pairs(order(events))),
    ),
    fifo: respected(correct, fifoPairs),
    causal: respected(correct, [...fifoPairs, ...causes]),
  };
}

/** Each step is one node's: it broadcasts, delivers its next message or any at all, or crashes. */
function play(steps) {
  const nodes = [[], [], []];
  const events = [{ type: "header", version: 1, nodes: ["n0", "n1", "n2"] }];
  let sent = 0;
  for (const [index, move, choice] of steps) {
    const own = nodes[index];
    const next = own.filter(({ type }) => type === "deliver").length;
    let event;
    if (move < 9) event = { type: "broadcast", id: `m${sent++}`, crc: 1 };
    else if (move < 32) event = next < sent && { type: "deliver", id: `m${next}`, crc: 1 };
    else if (move < 38) event = { type: "deliver", id: choice < sent ? `m${choice}` : "x", crc: 1 };
    else if (move < 39) event = sent > 0 && { type: "deliver", id: "m0", crc: 2 };
    else event = { type: "crash" };
    if (!event || own.at(-1)?.type === "crash") continue;
    own.push(event);
    events.push({ t: 0, node: `n${index}`, ...event });
  }
  return { nodes, events };
}

test("the checks agree with brute force on small histories, however the nodes' lines interleave", () => {
  const step = fc.tuple(fc.nat(2), fc.nat(39), fc.nat(3));
  const seen = new Map();
  fc.assert(
    fc.property(fc.noBias(fc.array(step, { maxLength: 30, size: "max" })), (steps) => {
      const { nodes, events } = play(steps);
      const expected = oracle(nodes);
      const [header, ...rest] = events;
      for (const arranged of [rest, rest.toSorted((a, b) => b.node.localeCompare(a.node))]) {
        const { violations } = checkHistory([header, ...arranged], { properties: PROPERTY_NAMES });
        expect(violations.map(({ property }) => property)).toEqual(PROPERTY_NAMES.filter((name) => !expected[name]));
      }
      for (const key of Object.entries(expected).map(String)) seen.set(key, (seen.get(key) ?? 0) + 1);
    }),
    { seed: 1, numRuns: 5000 },
  );
  // Each property must both hold and fail often, or the agreement above would mean little.
  expect(seen.size).toBe(2 * PROPERTY_NAMES.length);
  expect(Math.min(...seen.values())).toBeGreaterThan(50);
});
