import type { NodeIndex } from "../../kit/environment.js";
import { decodeValue, encodeValue } from "../../kit/wire/fields.js";
import type { GroupListener, GroupService, View } from "../../relacs/group-service.js";
import { Seat } from "../../relacs/seat.js";
import type { ClientContext } from "./context.js";
import { ExternalCalls } from "./external-calls.js";
import { InternalCalls, type ReplySet } from "./internal-calls.js";
import { handover, multicast, type Named } from "./messages.js";

/** The object of which each member of a group has a copy. */
export interface Replicated {
  execute(argument: string): string;
  /** Asked after the last call of a view. */
  summary?(): string;
  /** The calls of the previous view have returned. A first view has no summaries. */
  onView(view: View, summaries: Map<NodeIndex, string>): void;
  onLeft?(viewId: string): void;
}

/** One member of an object group: both kinds of invocation, on a group with strong agreement. */
export class Server implements GroupListener {
  private readonly internal: InternalCalls;
  private readonly external: ExternalCalls;
  private readonly members: NodeIndex[] = [];
  private readonly seat: Seat;

  constructor(
    private readonly client: ClientContext,
    site: GroupService,
    name: string,
    private readonly object: Replicated,
  ) {
    this.seat = new Seat(site, name, this);
    const context = {
      ...client,
      members: this.members,
      multicast: (message: Named<"internal" | "external" | "promise">) =>
        this.seat.multicast(encodeValue(multicast, message)),
      execute: (argument: string) => object.execute(argument),
    };
    this.internal = new InternalCalls(context);
    this.external = new ExternalCalls(context);
  }

  join(): void {
    this.seat.join();
  }

  leave(): void {
    this.seat.leave();
  }

  /** An internal invocation. It returns no set if the server is outside the group, and then nobody runs it. */
  invoke(argument: string, onReturn: (replies?: ReplySet) => void = () => {}): void {
    if (this.seat.isTaken) this.internal.invoke(argument, onReturn);
    else onReturn();
  }

  onDatagram(message: Named<"request" | "result" | "remind">): void {
    if (this.members.length === 0) return;
    if (message.type === "request") this.external.onRequest(message);
    else if (message.type === "result") this.internal.onResult(message);
    else this.internal.onRemind(message);
  }

  onMessage(from: NodeIndex, payload: Buffer): void {
    const message = decodeValue(multicast, payload, this.client.env.nodes.length);
    if (message.type === "internal") this.internal.onDeliver(message);
    else if (message.type === "external") this.external.onDeliver(from, message);
    else this.external.onPromise(from, message);
  }

  onFlush(answer: (contribution: Buffer) => void): void {
    const summary = this.object.summary?.() ?? "";
    answer(encodeValue(handover, { results: this.internal.results, ...this.external.table.handover, summary }));
  }

  onView(view: View): void {
    const handovers = [...view.contributions].map(([from, bytes]) => ({
      from,
      ...decodeValue(handover, bytes, this.client.env.nodes.length),
    }));
    this.internal.onViewEnd(new Map(handovers.map(({ from, results }) => [from, results])));
    this.external.table.merge(handovers);
    this.members.splice(0, this.members.length, ...view.members);
    this.object.onView(view, new Map(handovers.map(({ from, summary }) => [from, summary])));
  }

  onLeft(viewId: string): void {
    this.members.length = 0;
    this.internal.onDeparture();
    this.object.onLeft?.(viewId);
  }
}
