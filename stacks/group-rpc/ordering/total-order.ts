import type { Environment, NodeIndex } from "../../kit/environment.js";
import { FlushTimer } from "../../kit/flush-timer.js";
import { HoldBack } from "../../kit/ordering/hold-back.js";
import { Queue } from "../../kit/queue.js";
import type { Network } from "../links/links.js";
import type { Membership } from "../membership.js";
import { type Call, type CallId, keyOf, type Message, type MessageNamed } from "../messages.js";
import { Handovers } from "./handovers.js";
import type { Release, Stage } from "./stage.js";

type Order = MessageNamed<"order">;

export interface OrderSettings {
  flushMs: number;
  /** Whether two servers may lose their link and both stay members. The others must then pass the order on. */
  relays: boolean;
}

/** What a server knows of the present coordinator's order. */
class Term {
  readonly orders = new HoldBack<Order>();
  readonly assigned = new Map<number, CallId>();
  /** The last position that the coordinator is known to have filled. */
  last = 0;
  /** How many orders this server has sent as the coordinator. */
  serial = 0;

  constructor(
    readonly coordinator: NodeIndex,
    /** At the coordinator: whether it has taken over. */
    public isOpen: boolean,
  ) {}
}

/**
 * The first member gives each call a position, and a call runs once its body and its position are there. When that
 * member is evicted, all stop and hand over what they have executed. The next one catches up with the furthest of them
 * before it orders anything new.
 */
export class TotalOrder implements Stage {
  private readonly waiting = new Map<string, Call>();
  /** The last calls executed, as far back as a peer may lack them. */
  private readonly log = new Queue<CallId>();
  private executed = 0;
  private readonly executedBy = new Map<NodeIndex, number>();
  private readonly handovers: Handovers;
  private readonly progressTimer: FlushTimer;
  private term: Term;

  constructor(
    private readonly env: Environment,
    private readonly network: Network,
    private readonly membership: Membership,
    private readonly settings: OrderSettings,
    private readonly release: Release,
  ) {
    this.handovers = new Handovers(membership);
    this.term = new Term(membership.servers[0]!, true);
    this.progressTimer = new FlushTimer(env, settings.flushMs, () => {
      network.send(network.peers, { type: "progress", executed: this.executed });
      this.collect();
    });
  }

  start(): void {
    this.reportRole();
  }

  onCall(call: Call): void {
    this.waiting.set(keyOf(call), call);
    this.advance();
  }

  onMessage(from: NodeIndex, message: Message): void {
    if (message.type === "order") this.onOrder(from, message);
    else if (message.type === "handover" && this.handovers.add(message)) {
      this.relay(message, from, message.server);
      this.advance();
    } else if (message.type === "progress") {
      this.executedBy.set(from, Math.max(message.executed, this.executedBy.get(from) ?? 0));
      this.collect();
    }
  }

  onLoss(): void {
    const { self } = this.env;
    const [coordinator] = this.membership.servers;
    this.reportRole();
    if (coordinator === undefined || this.membership.isEvicted(self)) return;
    if (coordinator !== this.term.coordinator) {
      this.term = new Term(coordinator, false);
      const handover = { type: "handover", server: self, coordinator, ...this.logged() } as const;
      this.handovers.add(handover);
      this.network.send(this.network.peers, handover);
    }
    this.advance();
  }

  private onOrder(from: NodeIndex, order: Order): void {
    const { term } = this;
    // A new coordinator waits for this server's handover, so an order of any other is out of date.
    if (order.coordinator !== term.coordinator || !term.orders.add(order.serial, order)) return;
    this.relay(order, from, order.coordinator);
    for (const { first, ids } of term.orders.release()) {
      for (const [at, id] of ids.entries()) if (first + at > this.executed) term.assigned.set(first + at, id);
      term.last = first + ids.length - 1;
    }
    this.advance();
  }

  private advance(): void {
    const { term, handovers } = this;
    if (term.coordinator === this.env.self) this.lead();
    // The coordinator's log may not reach back to a server that it has no link to.
    else this.runUpTo(term.last, (at) => term.assigned.get(at) ?? handovers.idAt(term.coordinator, at));
  }

  private lead(): void {
    const { term, handovers } = this;
    if (!term.isOpen) {
      const furthest = handovers.furthest(term.coordinator);
      if (furthest === undefined) return;
      this.runUpTo(furthest, (at) => handovers.idAt(term.coordinator, at));
      if (this.executed < furthest) return;
      term.isOpen = true;
      this.announce(this.logged());
    }
    const calls = [...this.waiting.values()];
    if (calls.length > 0) this.announce({ first: this.executed + 1, ids: calls });
    for (const call of calls) this.run(call);
  }

  private runUpTo(last: number, idAt: (position: number) => CallId | undefined): void {
    while (this.executed < last) {
      const id = idAt(this.executed + 1);
      const call = id && this.waiting.get(keyOf(id));
      if (!call) return;
      this.run(call);
    }
  }

  private run(call: Call): void {
    this.waiting.delete(keyOf(call));
    this.term.assigned.delete(++this.executed);
    this.log.push({ client: call.client, sequence: call.sequence });
    this.progressTimer.request();
    this.release(call);
  }

  private announce(positions: Pick<Order, "first" | "ids">): void {
    const serial = ++this.term.serial;
    this.network.send(this.network.peers, { type: "order", coordinator: this.env.self, serial, ...positions });
  }

  private relay(message: Message, ...informed: NodeIndex[]): void {
    const others = this.network.peers.filter((peer) => !informed.includes(peer));
    if (this.settings.relays) this.network.send(others, message);
  }

  private logged(): Pick<Order, "first" | "ids"> {
    return { first: this.executed - this.log.length + 1, ids: this.log.toArray() };
  }

  private collect(): void {
    const stable = Math.min(this.executed, ...this.network.peers.map((peer) => this.executedBy.get(peer) ?? 0));
    while (this.log.length > this.executed - stable) this.log.shift();
  }

  private reportRole(): void {
    this.env.setRole(this.membership.servers[0] === this.env.self ? "coordinator" : null);
  }
}
