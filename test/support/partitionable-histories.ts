import { history } from "./histories.js";

const INSTALL = /^(?:(\w+)\/)?([A-Z]\w*)=([\d']*)(?:@(.+))?$/;
const ORDER = /^(\w+)\/(join|leave)$/;

/** The group of a message such as `g2.a`. */
const groupOf = (id) => /^(g\d+)\./.exec(id)?.[1];

function recast(event, numbered) {
  if (event.type === "broadcast") return { ...event, group: groupOf(event.id) };
  if (event.type !== "deliver") return event;
  const { t, node, id } = event;
  const order = ORDER.exec(id);
  if (order) return { t, node, type: order[2], group: order[1] };
  const [, group, view, listed, state] = INSTALL.exec(id) ?? [];
  if (!view) return event;
  const words = listed.match(/\d'*/g) ?? [];
  const members = words.map((word) => `n${word[0]}`);
  const incarnations = numbered ? words.map(({ length }) => length) : undefined;
  return { t, node, type: "install", view, members, incarnations, group, state };
}

/**
 * As `history`, with partitionable views. `B=13'@s` installs the view B of n1 and of n3's second process, in the state s.
 * `g2/B=13` and `g2/leave` are in the group g2, as is the message `g2.a`. Unless `numbered`, views give no incarnations.
 */
export function partitionableHistory(lines, { numbered = true, ...header } = {}) {
  const defaults = { reports: ["partitionable-views", "sends"], tolerates: { crashes: "any", restarts: true } };
  return history(lines, { ...defaults, ...header }).map((event) => recast(event, numbered));
}

/** The events of a partition into sides such as `"12|3"`, which heals at `until` if that is given. */
export function partition(sides, { from = 0, until = undefined, fault = 0 } = {}) {
  const sets = sides.split("|").map((side) => [...side].map((digit) => `n${digit}`));
  const across = (one, other) => (one === other ? [] : one.flatMap((a) => other.map((b) => [a, b])));
  const cuts = sets.flatMap((one) => sets.flatMap((other) => across(one, other)));
  return [
    { t: from, type: "fault", fault, phase: "start", cuts },
    { t: from, type: "fault", fault, phase: "effect" },
    ...(until === undefined ? [] : [{ t: until, type: "fault", fault, phase: "end" }]),
  ];
}
