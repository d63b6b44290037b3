import { crc32 } from "node:zlib";

const named = (digits) => [...digits].map((digit) => `n${digit}`);
const right = (id) => crc32(`argument ${id}`);
const invoke = (f) => (id) => ({ type: "invoke", id, f, value: `argument ${id}` });
const ending = (outcome, more) => (id) => ({ type: "complete", id, outcome, ...more });
const links = (one, other) => named(one).flatMap((from) => named(other).map((to) => [from, to]));

/** Nothing is the right result, `#2` that of a numbered call, `@12` a reply from n1 and from n2, and the rest JSON. */
function resultOf(id, word) {
  if (word === undefined) return right(id);
  if (word[0] === "#") return [right(id), Number(word.slice(1))];
  if (word[0] === "@") return Object.fromEntries(named(word.slice(1)).map((server) => [server, right(id)]));
  return JSON.parse(word);
}

const VERBS = {
  calls: invoke("call"),
  numbers: invoke("numbered-call"),
  polls: invoke("group-call"),
  runs: (id, word) => ({ type: "execute", id, result: resultOf(id, word) }),
  gets: (id, word) => ({ type: "complete", id, outcome: "ok", result: resultOf(id, word) }),
  "gets-late": (id, word) => ({ type: "late", id, outcome: "ok", result: resultOf(id, word) }),
  "gives-up": ending("unknown", { reason: "no server answered" }),
  "gives-up-late": (id) => ({ type: "late", id, outcome: "unknown" }),
  refuses: ending("failed", { reason: "refused" }),
  "times-out": ending("unknown", { timedOut: true }),
  "never-sends": ending("failed", { timedOut: true }),
  installs: (view, digits = "", group) => ({ type: "install", view, members: named(digits), group }),
  leaves: () => ({ type: "leave" }),
  killed: () => ({ type: "crash", signal: "SIGKILL", injected: true }),
  restarts: () => ({ type: "restart" }),
  damaged: () => ({ type: "fault", fault: 0, phase: "effect", leaves: "damaged" }),
};

/**
 * A history of n1, n2 and n3 from steps such as `3 calls a; 12 runs a; 3 gets a`, each taken by the nodes that its digits
 * name. `|` is the closing, and `cut 1 23` a lasting partition.
 */
export function callHistory(script, header = {}) {
  const events = script.split(";").flatMap((step, t) => {
    const [who, verb, ...words] = step.trim().split(" ");
    if (who === "|") return { t, type: "closing" };
    const cuts = who === "cut" && [...links(verb, words[0]), ...links(words[0], verb)];
    if (cuts) return { t, type: "fault", fault: 0, phase: "start", cuts };
    return named(who).map((node) => ({ t, node, ...VERBS[verb](...words) }));
  });
  const own = { nodes: named("123"), servers: named("12"), service: "calls", reports: ["executions"] };
  return [{ type: "header", version: 1, ...own, ...header }, ...events];
}
