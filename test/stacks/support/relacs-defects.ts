import { type Fault, linksBetween, QUIET_NETWORK, type Schedule } from "../../../stacks/kit/simulator/schedule.js";
import type { Defect } from "./planted-defect.js";
import { relacsSchedule } from "./relacs.js";

/** With a claim that it breaks, and a random schedule that shows it, or else the faults of three nodes. */
type Caught = Defect & { breaks: string; seed: number; form?: "weak"; faults?: Fault[] };

export function scheduleFor({ form, seed, faults }: Caught): Schedule {
  const written = faults && { nodes: 3, members: undefined, network: QUIET_NETWORK, broadcasts: [], faults };
  return { ...relacsSchedule(form ?? "strong", seed), settleMs: 1000, ...written };
}

export const RELACS_DEFECTS: Record<string, Caught> = {
  "readmission during a change": {
    file: "relacs/flush.ts",
    replace: "const before = this.remaining;",
    by: `const isBack = (member) => links.incarnationOf(member) && !this.back?.includes(member);
      const back = unwanted.length > 0 ? this.dropped.filter(isBack) : [];
      this.back = [...back, ...(this.back ?? [])];
      const before = [...this.remaining, ...back].sort();`,
    breaks: "partitioning-rule",
    seed: 450,
  },
  "merges of views that are neither whole nor disjoint": {
    file: "relacs/merge.ts",
    replace: `own.members.length === this.scope.view.members.length;
  }

  private fits(some: readonly NodeIndex[], others: readonly NodeIndex[]): boolean {`,
    by: "true; } fits(some, others) { return true;",
    breaks: "merging-rule",
    seed: 1,
    // n3 is back in a view of its own, and n2 has yet to hear of that, when n1 comes within reach of both.
    faults: [
      { type: "cut", at: 0, forMs: 300, links: linksBetween([0], [1, 2]) },
      { type: "cut", at: 250, forMs: 200, links: [[2, 1]], only: "streams" },
      { type: "leave", at: 260, node: 2 },
      { type: "join", at: 265, node: 2 },
    ],
  },
  "a proposal before the last delivery": {
    file: "relacs/flush.ts",
    replace: "return reports.every(({ counts }) => counts.every((count, rank) => count <= delivered[rank]!));",
    by: "return true;",
    breaks: "strong-view-synchrony",
    seed: 142,
  },
  "the weak flush under strong agreement": {
    file: "relacs/site.ts",
    replace: "{ weak: false, strong: true }",
    by: "{ weak: false, strong: false }",
    breaks: "strong-view-synchrony",
    seed: 106,
  },
  "messages taken from a member that was dropped": {
    file: "relacs/tenure.ts",
    replace: "if (this.candidates.includes(from))",
    by: 'if (this.candidates.includes(from) || message.type === "data")',
    breaks: "strong-view-synchrony",
    seed: 177,
  },
  "a weak decision without the messages owed": {
    file: "relacs/flush.ts",
    replace: "if (!isStrong) this.multicast.relay(member, view.members);",
    by: "",
    breaks: "view-synchrony",
    form: "weak",
    seed: 3,
  },
  "a weak proposal without the messages of dropped members": {
    file: "relacs/flush.ts",
    replace: "if (!isStrong) this.multicast.relay(coordinator, this.dropped);",
    by: "",
    breaks: "view-synchrony",
    form: "weak",
    seed: 5,
  },
  "a decision that waits for nobody else": {
    file: "relacs/flush.ts",
    replace: "this.fromAll(this.proposals, this.remaining);",
    by: "this.proposals.has(this.scope.env.self) && this.remaining.map(() => this.proposals.get(this.scope.env.self));",
    breaks: "view-coherency",
    form: "weak",
    seed: 1,
  },
  "views that stay singletons": {
    file: "relacs/merge.ts",
    replace: "return chosen;",
    by: "return [];",
    breaks: "view-accuracy",
    seed: 1,
  },
  "no notice of a link that goes down": {
    file: "relacs/site.ts",
    replace: "for (const member of this.members.values()) member.onNews(peer);",
    by: "for (const member of this.members.values()) member.review = () => {};",
    breaks: "view-completeness",
    seed: 5,
  },
  "no notice of a member that is in another view": {
    file: "relacs/tenure.ts",
    replace: "if (!theirs || theirs.id === view.id) return false;",
    by: "return false;",
    breaks: "view-sharing",
    seed: 1,
  },
  "multicasts that skip a member": {
    file: "relacs/multicast.ts",
    replace: "for (const member of view.members) if",
    by: "for (const member of view.members.slice(1)) if",
    breaks: "delivery-liveness",
    seed: 2,
  },
  "messages delivered in whatever view they find": {
    file: "relacs/member.ts",
    replace: "else if (tenure && !tenure.isOpen)",
    by: 'else if (message.type === "data") this.scope.listener.onMessage(from, message.payload); else if (!tenure?.isOpen)',
    breaks: "same-view-delivery",
    seed: 5,
  },
  "messages for the next view delivered as they come": {
    file: "relacs/member.ts",
    replace: "this.early.push({ from, message });",
    by: 'message.type === "data" ? this.scope.listener.onMessage(from, message.payload) : this.early.push({ from, message });',
    breaks: "sender-inclusion",
    seed: 5,
  },
  "relayed copies delivered again": {
    file: "relacs/multicast.ts",
    replace: "if (sequence <= countOf(log)) return;",
    by: "if (sequence <= countOf(log)) return listener.onMessage(sender, payload);",
    breaks: "integrity",
    seed: 8,
  },
  "multicasts dropped during a change": {
    file: "relacs/member.ts",
    replace: "if (this.isLeaving) return;",
    by: "if (this.isLeaving || !this.tenure?.isOpen) return;",
    breaks: "validity",
    seed: 1,
  },
  "waiting multicasts sent newest first": {
    file: "relacs/member.ts",
    replace: "this.outbox.push(payload);",
    by: "for (const each of [payload, ...this.outbox.toArray().map(() => this.outbox.shift())]) this.outbox.push(each);",
    breaks: "local-fifo",
    seed: 2,
  },
  "relays sent newest first": {
    file: "relacs/multicast.ts",
    replace: "payload: unstable.at(at - stable)!",
    by: "payload: unstable.at(countOf(log) - 1 - at + Math.max(0, heldBy[view.members.indexOf(to)] - stable))",
    breaks: "weak-fifo",
    seed: 9,
  },
  "view ids that repeat after a restart": {
    file: "relacs/site.ts",
    replace: "const { nodes, self, incarnation } = this.env;",
    by: "const { nodes, self } = this.env, incarnation = 1;",
    breaks: "view-agreement",
    seed: 2,
  },
  "views reported under the names of their members": {
    file: "relacs/install-line.ts",
    replace: "view: id,",
    by: 'view: [...names, ...incarnations].join("."),',
    breaks: "view-order",
    seed: 1,
  },
  "views reported without their coordinator": {
    file: "relacs/relacs.ts",
    replace: "reportInstall(env, view, named)",
    by: "reportInstall(env, { ...view, members: view.members.slice(1), incarnations: view.incarnations.slice(1) }, named)",
    breaks: "self-inclusion",
    seed: 1,
  },
  "an incarnation that never was": {
    file: "relacs/flush.ts",
    replace: "incarnations[members.indexOf(member)]!)",
    by: "incarnations[members.indexOf(member)] + (member === this.scope.env.self ? 0 : 1))",
    breaks: "group-consistency",
    seed: 1,
  },
  "a departure reported before the last messages": {
    file: "relacs/relacs.ts",
    replace: "this.seats.get(group)?.leave();",
    by: 'reportDeparture(this.env, "gone");',
    breaks: "initial-view",
    seed: 1,
  },
  "a leave forgotten during a change": {
    file: "relacs/member.ts",
    replace: "this.leaveIfDue();\n    this.review();",
    by: "this.review();",
    breaks: "change-execution",
    seed: 3,
  },
};
