import type { NodeIndex } from "../kit/environment.js";
import { Queue } from "../kit/queue.js";
import { requireOneFrame } from "../kit/wire/message-limit.js";
import type { Group, View } from "./group-service.js";
import type { Decision, GroupMessage, Sent } from "./messages.js";
import type { GroupScope } from "./scope.js";
import { Tenure } from "./tenure.js";

/** This node in one group, from its join to its leave: a tenure for each view, and what passes from one to the next. */
export class Member implements Group {
  private tenure: Tenure | undefined;
  private announcement: Sent<"announce"> | undefined;
  private readonly outbox = new Queue<Buffer>();
  /** Messages of other views that came during a change. Some are from members that have installed the next already. */
  private early: { from: NodeIndex; message: GroupMessage }[] = [];
  private isLeaving = false;

  constructor(
    private readonly scope: GroupScope,
    private readonly onGone: () => void,
  ) {}

  start(): void {
    const { self, incarnation } = this.scope.env;
    const alone = { id: "", number: 0, members: [self], incarnations: [incarnation], contributions: [Buffer.alloc(0)] };
    this.install({ ...this.scope.nameView(0), parts: [alone] });
  }

  multicast(payload: Buffer): void {
    if (this.isLeaving) return;
    requireOneFrame("a multicast", payload);
    this.scope.window.onBroadcast(payload);
    this.outbox.push(payload);
    if (this.outbox.length === 1) this.scope.env.defer(() => this.sendWaiting());
  }

  changeView(): void {
    const { tenure } = this;
    this.scope.env.defer(() => tenure?.end());
  }

  leave(): void {
    this.isLeaving = true;
    this.scope.env.defer(() => this.leaveIfDue());
  }

  onUp(peer: NodeIndex): void {
    if (this.announcement) this.scope.links.send(peer, this.announcement);
  }

  onNews(peer: NodeIndex): void {
    this.tenure?.onNews(peer);
  }

  review(): void {
    this.tenure?.review();
  }

  onMessage(from: NodeIndex, message: GroupMessage): void {
    const { tenure } = this;
    if (message.view === tenure?.scope.view.id) tenure.onMessage(from, message);
    else if (tenure && !tenure.isOpen) this.early.push({ from, message });
  }

  private sendWaiting(): void {
    while (this.tenure?.isOpen && this.outbox.length > 0) this.tenure.multicast.send(this.outbox.shift()!);
  }

  private onStop(): void {
    this.sendWaiting();
    this.scope.listener.onStop?.();
    this.sendWaiting();
  }

  private install(decision: Decision): void {
    const { env, group, listener } = this.scope;
    const view = viewOf(decision, env.self);
    this.tenure?.close();
    this.tenure = new Tenure({ ...this.scope, view, tag: { group, view: view.id } }, decision.parts, {
      onStop: () => this.onStop(),
      onDecision: (next) => this.install(next),
    });
    listener.onView(view);
    this.announce(view);
    this.sendWaiting();
    const { early } = this;
    this.early = [];
    for (const { from, message } of early) if (message.view === view.id) this.onMessage(from, message);
    this.leaveIfDue();
    this.review();
  }

  private announce({ id, number, members }: Pick<View, "id" | "number" | "members">): void {
    const { group, links } = this.scope;
    this.announcement = { type: "announce", group, id, number, members: [...members] };
    for (const peer of links.up) this.onUp(peer);
  }

  private leaveIfDue(): void {
    if (!this.isLeaving || !this.tenure?.isOpen) return;
    this.sendWaiting();
    const name = this.scope.nameView(this.tenure.scope.view.number);
    this.tenure.close();
    this.tenure = undefined;
    this.onGone();
    this.announce({ ...name, members: [] });
    this.scope.listener.onLeft?.(name.id);
  }
}

function viewOf({ id, number, parts }: Decision, self: NodeIndex): View {
  const seats = parts
    .flatMap(({ members, incarnations, contributions }) =>
      members.map((node, at) => ({ node, incarnation: incarnations[at]!, contribution: contributions[at]! })),
    )
    .sort((one, other) => one.node - other.node);
  return {
    id,
    number,
    members: seats.map(({ node }) => node),
    incarnations: seats.map(({ incarnation }) => incarnation),
    survivors: parts.find(({ members }) => members.includes(self))!.members,
    predecessors: parts.filter((part) => part.id !== "").map((part) => ({ id: part.id, members: part.members })),
    contributions: new Map(
      seats.filter((seat) => seat.contribution.length > 0).map((seat) => [seat.node, seat.contribution]),
    ),
  };
}
