import { type Fault, linksBetween } from "../../../stacks/kit/simulator/schedule.js";
import { LASTING_SPLIT, RESTART, SPLIT_AND_HEAL, scenario } from "./relacs-applications.js";
import { steadyLoad } from "./subjects.js";

export const ENTRY = `
  import { withApplication } from "./relacs/applications/application-stack.js";
  export const create = withApplication();`;

const activator = "relacs/applications/activator.ts";
const chat = "relacs/applications/chat/chat.ts";
const thread = "relacs/applications/chat/thread.ts";
const knowledge = "relacs/applications/computation/knowledge.ts";
const worker = "relacs/applications/computation/worker.ts";

const singleScan = { file: "kit/ordering/causal-queue.ts", replace: "origin = -1;", by: "" };
const namesAlone = { file: "relacs/applications/application.ts", replace: "{incarnation}`", by: "{1}`" };
const saying = 'this.multicast({ type: "line", id, payload, thread, stamp: this.thread(thread).stamp() });';

/** n3 opens a thread and goes on in it. n2's answers, by ids that choose that thread, reach n1 ahead of n3's lines. */
function overtaking(...faults: Fault[]) {
  const broadcasts = [
    ...steadyLoad({ count: 8, everyMs: 5, senders: [2], from: 300 }),
    ...steadyLoad({ count: 8, everyMs: 5, senders: [1], from: 350 }),
  ];
  const held: Fault = { type: "cut", at: 290, forMs: 150, links: [[2, 0]], only: "streams" };
  return scenario("chat", [held, ...faults], { broadcasts });
}

function cutAtInstall(at: number, node: number, sides: number[][]): Fault {
  return { type: "cut", at, when: { node, reports: "install", skip: 0 }, links: linksBetween(...sides) };
}

/** n1 and n2 get further than n3 and n4. At the merge n1 is cut off with its update under way, and then n2 with its own. */
const interruptedTwice = scenario(
  "computation",
  [
    SPLIT_AND_HEAL,
    cutAtInstall(800, 1, [[0], [1]]),
    cutAtInstall(800, 2, [[0], [2]]),
    cutAtInstall(800, 0, [[0], [3]]),
    { ...cutAtInstall(1000, 1, [[1], [2, 3]]), forMs: 600 },
  ],
  {
    broadcasts: steadyLoad({ count: 60, everyMs: 10, senders: [0, 1], from: 100, size: 20 }),
    params: { jobs: 60, jobMs: 200 },
  },
);
const chatMerge = scenario("chat", [SPLIT_AND_HEAL]);
const computationMerge = scenario("computation", [SPLIT_AND_HEAL]);

export const DEFECTS = {
  "a server that never stands down": {
    file: activator,
    replace: "members[0] === this.env.self",
    by: "this.active || members[0] === this.env.self",
    breaks: "one-active-server",
    schedule: scenario("activator", []),
  },
  "a server that never takes over": {
    file: activator,
    replace: "members[0] === this.env.self",
    by: "this.active && members[0] === this.env.self",
    breaks: "one-active-server",
    schedule: scenario("activator", [LASTING_SPLIT]),
  },
  "a passive server that serves": {
    file: activator,
    replace: " || !this.active",
    by: "",
    breaks: "served-once",
    schedule: scenario("activator", []),
  },

  "the listing's single scan, which strands a line": { ...singleScan, breaks: "chat-liveness", schedule: overtaking() },
  "the listing's single scan, and a view change": {
    ...singleScan,
    breaks: "chat-agreement",
    schedule: overtaking({ type: "crash", node: 3, at: 500 }),
  },
  "users known by name across a restart": {
    ...namesAlone,
    breaks: "chat-agreement",
    schedule: scenario("chat", [RESTART, { type: "crash", node: 3, at: 1400 }]),
  },
  "no vectors at a merge": {
    file: chat,
    replace: 'this.multicast({ type: "vectors", threads });',
    by: "",
    breaks: "chat-liveness",
    schedule: chatMerge,
  },
  "stamps that count only the author's lines": {
    file: thread,
    replace: "count: this.sent } : entry",
    by: "count: this.sent } : { ...entry, count: 0 }",
    breaks: "chat-causality",
    schedule: overtaking(),
  },
  "a line that is output as it is said, and again when it comes back": {
    file: chat,
    replace: saying,
    by: `${saying} this.output([{ id, thread, digest: crc32(payload) }]);`,
    breaks: "chat-integrity",
    schedule: scenario("chat", []),
  },
  "a line that loses its first byte": {
    file: chat,
    replace: "stamp, { id, thread, digest: crc32(payload) }",
    by: "stamp, { id, thread, digest: crc32(payload.subarray(1)) }",
    breaks: "chat-integrity",
    schedule: scenario("chat", []),
  },
  "output that lags behind the views": {
    file: chat,
    replace: 'note(this.env, "output", line);',
    by: 'this.env.after(50 * this.env.self, () => note(this.env, "output", line));',
    breaks: "chat-uniqueness",
    schedule: chatMerge,
  },
  "lines that are said again at a merge": {
    file: chat,
    replace: saying,
    by: `${saying}
      const onView = this.onView.bind(this);
      this.onView = (view) => { onView(view); if (this.awaited.size > 0) ${saying} };`,
    breaks: "chat-no-replay",
    schedule: chatMerge,
  },

  "workers known by name across a restart": {
    ...namesAlone,
    breaks: "jobs-finished",
    schedule: scenario("computation", [{ type: "crash", node: 3, at: 300 }, RESTART]),
  },
  "the listing's credit for all whom an update lists": {
    file: knowledge,
    replace: "this.credit(from, jobs);",
    by: "for (const member of behind) this.credit(member, jobs);",
    breaks: "jobs-finished",
    schedule: interruptedTwice,
  },
  "shares that outlast a split": {
    file: worker,
    replace: "view.survivors);\n    this.divide();",
    by: "view.survivors);\n    if (!this.started) this.divide();",
    breaks: "jobs-finished",
    schedule: scenario("computation", [LASTING_SPLIT], { params: { jobs: 60 } }),
  },
  "an update that mixes its results up": {
    file: worker,
    replace: "update.jobs.map((job) => this.results.get(job)!)",
    by: "update.jobs.map((job) => ({ ...this.results.get(update.jobs[0]), job }))",
    breaks: "results-correct",
    schedule: computationMerge,
  },
  "a job that takes 1 for a prime": {
    file: "relacs/applications/computation/job.ts",
    replace: "number > 1",
    by: "number > 0",
    breaks: "results-correct",
    schedule: scenario("computation", [], { params: { jobs: 8 } }),
  },
  "no new division after a merge": {
    file: worker,
    replace: "if (!wasReconciled && this.knowledge.isReconciled) this.divide();",
    by: "",
    breaks: "reconciliation-ends",
    schedule: computationMerge,
  },
  "a division that leaves a worker out": {
    file: worker,
    replace: "turn % equals.length",
    by: "turn % Math.min(equals.length, 3)",
    breaks: "every-worker-used",
    schedule: scenario("computation", []),
  },
  "a division that forgets what a merge brought": {
    file: worker,
    replace: "(this.results.has(job) || this.ran.has(job))) job = this.share.pop();",
    by: "this.ran.has(job)) job = this.share.pop(); this.knowledge.isCommon = (job) => this.knowledge.creditOf(this.env.self).has(job);",
    breaks: "no-recomputation",
    schedule: computationMerge,
  },
  "shares that overlap": {
    file: worker,
    replace: "equals[turn % equals.length] === this.env.self",
    by: "turn % equals.length === 0",
    breaks: "no-recomputation",
    schedule: scenario("computation", []),
  },
  "an update from every worker": {
    file: knowledge,
    replace: " || this.ahead[0] !== this.self",
    by: "",
    breaks: "one-update-per-side",
    schedule: computationMerge,
  },
};
