import type { MembershipLine } from "../adapters/node-protocol.js";
import { groupOf, type InstallEvent, type ViewEvent } from "../history/events.js";
import type { Emit } from "./agent-api.js";
import { now } from "./clock.js";

/** The joins and leaves that one node has been told of, until its views show them. */
export class Orders {
  readonly #node: string;
  readonly #emit: Emit;
  readonly #pending = new Map<number, { joins: boolean; isDue: boolean; group?: string }>();
  /** The groups in which the present process has printed a view. */
  readonly #heardOf = new Set<string | undefined>();

  constructor(node: string, emit: Emit) {
    this.#node = node;
    this.#emit = emit;
  }

  /** Returns whether a change is to be expected. One that is told to join while it is leaving must first get out. */
  add(fault: number, line: MembershipLine, isMember: boolean): boolean {
    const { type, group } = line;
    const joins = type === "join";
    const isDue = joins !== isMember;
    const followsAnother = [...this.#pending.values()].some((other) => other.isDue && other.group === group);
    this.#pending.set(fault, { joins, isDue, group });
    this.#emit({ t: now(), node: this.#node, ...line });
    return isDue || followsAnother;
  }

  onView(event: ViewEvent | InstallEvent): void {
    const { t, node, view, members } = event;
    // A partitionable node may be told to leave while it is still on its way to its first view.
    const isFirstWord = event.type === "install" && !this.#heardOf.has(event.group);
    this.#heardOf.add(groupOf(event));
    for (const [fault, order] of this.#pending) {
      if (order.group !== groupOf(event)) continue;
      if (order.joins !== members.includes(node)) order.isDue = true;
      else if (order.isDue || (isFirstWord && !order.joins)) {
        this.#pending.delete(fault);
        this.#emit({ t, type: "fault", fault, phase: "effect", node, evidence: { view, members: members.join(" ") } });
        this.#emit({ t, type: "fault", fault, phase: "end", node });
      }
    }
  }

  /** Reports the order as a miss, unless it took effect. */
  drop(fault: number): void {
    const order = this.#pending.get(fault);
    if (!order) return;
    this.#pending.delete(fault);
    const side = `${order.joins ? "in" : "out of"} ${order.group ?? "the group"}`;
    const reason = `${this.#node} ${order.isDue ? `never reported being ${side}` : `was ${side} already`}`;
    this.#emit({ t: now(), type: "fault", fault, phase: "miss", node: this.#node, evidence: { reason } });
  }

  /** The next process has not been told. */
  dropAll(): void {
    for (const fault of this.#pending.keys()) this.drop(fault);
    this.#heardOf.clear();
  }
}
