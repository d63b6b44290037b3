import type { Delivery, NodeIndex } from "../kit/environment.js";
import { Unsent } from "../kit/membership/unsent.js";
import { positiveParam } from "../kit/params.js";
import type { View } from "../relacs/group-service.js";
import { reportDeparture, reportInstall } from "../relacs/install-line.js";
import type { Carrier, Passenger } from "./carrier.js";
import type { Carriers } from "./carriers.js";
import type { Context } from "./context.js";
import { type CarrierId, type Data, type GroupIndex, type Mapping, NO_CARRIER, type Standing } from "./messages.js";
import type { Verdict } from "./verdict.js";

export interface LightView {
  readonly id: string;
  /** Ascending. The first is the coordinator. */
  readonly members: readonly NodeIndex[];
}

/** This node's part in one light-weight group. */
export class LightGroup implements Passenger {
  /** None while the node is outside the group. */
  carrier: Carrier | undefined;
  /** During a switch, the last on the old carrier. */
  view: LightView | undefined;
  /** Whether the application wants to be a member. */
  isWanted = false;
  /** Where this node, as the coordinator, asks the next flush to move the view. */
  private target: CarrierId = NO_CARRIER;
  /** Set while the node waits for its first view on the carrier. */
  private arrival: { awaited: readonly NodeIndex[] } | undefined;
  private isStopped = false;
  private readonly unsent: Unsent;
  private readonly patienceMs: number;

  /** The default group has no name. */
  constructor(
    private readonly context: Context,
    private readonly carriers: Carriers,
    readonly index: GroupIndex,
    private readonly name: string | undefined,
  ) {
    this.unsent = new Unsent(context.env, positiveParam(context.env, "windowBytes"));
    this.patienceMs = positiveParam(context.env, "patienceMs");
  }

  get isBackedUp(): boolean {
    return this.carrier !== undefined && this.unsent.isFull;
  }

  /** From the request for a switch's flush until the first view on the new carrier. */
  get isSwitching(): boolean {
    return this.target !== NO_CARRIER || (this.view !== undefined && this.arrival !== undefined);
  }

  /** The view's entry for the name service, if this node is its coordinator. */
  get mapping(): Mapping | undefined {
    if (!this.carrier || this.view?.members[0] !== this.context.env.self) return undefined;
    return { group: this.index, view: this.view.id, members: [...this.view.members], carrier: this.carrier.id };
  }

  /** A view without the `awaited` would keep messages from them, so it is put off for up to `patienceMs`. */
  board(id: CarrierId, awaited: readonly NodeIndex[]): void {
    const carrier = this.carriers.use(id);
    const arrival = { awaited };
    this.carrier = carrier;
    this.arrival = arrival;
    carrier.passengers.set(this.index, this);
    carrier.requestFlush(this.index);
    this.context.env.after(this.patienceMs, () => {
      if (this.arrival !== arrival) return;
      arrival.awaited = [];
      carrier.requestFlush(this.index);
    });
  }

  leave(): void {
    this.isWanted = false;
    if (this.carrier) this.carrier.requestFlush(this.index);
    else reportDeparture(this.context.env, "none", { group: this.name });
  }

  switchTo(target: CarrierId): void {
    this.target = target;
    this.carrier?.requestFlush(this.index);
  }

  broadcast(message: Delivery): void {
    if (this.isWanted) this.unsent.push(message);
    else this.unsent.pushOutside(message);
    this.sendWaiting();
  }

  /** A sender that the view lists is in the same view, so the message needs no view id. */
  onData(from: NodeIndex, { id, payload }: Data): boolean {
    if (this.arrival || !this.view?.members.includes(from)) return false;
    this.context.env.deliver(id, payload, undefined, this.name);
    return true;
  }

  stop(): Standing {
    this.isStopped = true;
    return {
      group: this.index,
      view: this.view?.id ?? "",
      arriving: this.arrival !== undefined,
      awaited: [...(this.arrival?.awaited ?? [])],
      leaving: !this.isWanted,
      target: this.target,
    };
  }

  onFlushed(verdict: Verdict, viewId: string, heavy: View): void {
    const { env, counters } = this.context;
    if (verdict.type === "view") {
      this.install({ id: viewId, members: verdict.members }, heavy);
      if (verdict.merged > 1 && this.mapping) counters.add("merges");
    } else if (verdict.type === "switch") {
      if (this.mapping) counters.add("switches");
      this.alight();
      this.board(verdict.target, this.view!.members);
    } else if (verdict.type === "left") {
      this.alight();
      this.view = undefined;
      reportDeparture(env, viewId, { group: this.name });
    }
    this.resume();
  }

  /** The heavy flush has served as this group's. A view that lost nobody goes on. */
  onHeavyView(heavy: View): void {
    if (this.view && !this.arrival) {
      const members = this.view.members.filter((member) => heavy.survivors.includes(member));
      if (members.length < this.view.members.length) {
        this.install({ id: `${heavy.id}/${this.context.env.nodes[members[0]!]}`, members }, heavy);
      }
    }
    this.resume();
  }

  private install(view: LightView, heavy: View): void {
    const { env } = this.context;
    this.view = view;
    this.arrival = undefined;
    this.target = NO_CARRIER;
    const incarnations = view.members.map((member) => heavy.incarnations[heavy.members.indexOf(member)]!);
    const carried = heavy.members.map((member) => env.nodes[member]!);
    const data = { group: this.name ?? "", view: view.id, carrier: this.carrier!.id, carried };
    env.report({ type: "record", kind: "mapped", data });
    reportInstall(env, { ...view, incarnations }, { group: this.name });
  }

  private alight(): void {
    this.carrier!.passengers.delete(this.index);
    this.carrier = undefined;
    this.arrival = undefined;
    this.target = NO_CARRIER;
  }

  private resume(): void {
    this.isStopped = false;
    this.sendWaiting();
    this.context.onChange();
  }

  private sendWaiting(): void {
    if (!this.carrier || this.arrival || this.isStopped) return;
    while (this.unsent.next) this.carrier.send({ type: "data", group: this.index, ...this.unsent.shift() });
  }
}
