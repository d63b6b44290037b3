import type { NodeIndex } from "../../kit/environment.js";
import { FlushTimer } from "../../kit/flush-timer.js";
import type { ServerContext } from "./context.js";
import { DuplicateTable } from "./duplicate-table.js";
import type { Named } from "./messages.js";

/** External invocations at a server. The one that a stub asks is the call's proxy, and multicasts it. */
export class ExternalCalls {
  readonly table: DuplicateTable;
  private readonly promiseTimer: FlushTimer;

  constructor(private readonly server: ServerContext) {
    this.table = new DuplicateTable(server.env.nodes.length);
    this.promiseTimer = new FlushTimer(server.env, server.settings.promiseMs, () => {
      if (server.members.length > 0) server.multicast({ type: "promise", floors: this.table.floors });
    });
  }

  onRequest({ caller, number, floor, argument, single }: Named<"request">): void {
    this.onFloor(caller, floor);
    if (this.table.hasEnded(caller, number)) return;
    const result = single ? this.server.execute(argument) : this.table.replies.get(caller, number);
    if (result !== undefined && !single) this.server.count?.("duplicates");
    // A vote needs the others' replies again, so there even a duplicate is multicast.
    if (result !== undefined && !this.server.settings.votes) this.reply(caller, number, result);
    else this.server.multicast({ type: "external", caller, number, floor, argument });
  }

  onDeliver(proxy: NodeIndex, { caller, number, floor, argument }: Named<"external">): void {
    const { table, server } = this;
    this.onFloor(caller, floor);
    if (table.isNew(caller, number)) table.replies.add({ caller, number, result: server.execute(argument) });
    const result = table.replies.get(caller, number);
    // The proxy delivers first, so its own reply is the first that it could relay.
    if (result !== undefined && (server.settings.votes || proxy === server.env.self))
      this.reply(caller, number, result);
  }

  onPromise(from: NodeIndex, { floors }: Named<"promise">): void {
    for (const { caller, floor } of floors) this.onFloor(caller, floor);
    this.table.onPromise(from, floors, this.server.members);
  }

  private onFloor(caller: NodeIndex, floor: number): void {
    if (this.table.onFloor(caller, floor)) this.promiseTimer.request();
  }

  private reply(caller: NodeIndex, number: number, result: string): void {
    const { env, members } = this.server;
    this.server.send(caller, { type: "reply", server: env.self, number, result, viewSize: members.length });
  }
}
