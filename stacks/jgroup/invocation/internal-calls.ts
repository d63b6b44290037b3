import type { NodeIndex } from "../../kit/environment.js";
import { CallWindow } from "./call-window.js";
import type { ServerContext } from "./context.js";
import type { Named, Outcome } from "./messages.js";
import { ReplyCache } from "./reply-cache.js";

export type ReplySet = Map<NodeIndex, string>;

interface Call {
  argument: string;
  /** It has the caller's own reply once the call has gone out in the present view. */
  replies: ReplySet;
  /** Gets no set if the server left before the call went out. */
  onReturn(replies?: ReplySet): void;
}

/** Internal invocations: a server calls its own group, and gets a reply from each member. */
export class InternalCalls {
  private readonly window: CallWindow<Call>;
  /** This server's results in this view, until their callers' floors have passed them. */
  private kept = new ReplyCache();

  constructor(private readonly server: ServerContext) {
    const { env, settings } = server;
    this.window = new CallWindow(env.incarnation, settings.windowCalls, (number, { argument }) =>
      server.multicast({ type: "internal", caller: env.self, number, floor: this.window.floor, argument }),
    );
  }

  get results(): Outcome[] {
    return this.kept.outcomes;
  }

  invoke(argument: string, onReturn: Call["onReturn"]): void {
    this.window.add({ argument, replies: new Map(), onReturn });
  }

  onDeliver({ caller, number, floor, argument }: Named<"internal">): void {
    const { env } = this.server;
    const result = this.server.execute(argument);
    if (caller === env.self) {
      this.onResult({ type: "result", server: caller, number, result });
      this.remindLater(number);
    } else {
      this.kept.forgetBelow(caller, floor);
      this.kept.add({ caller, number, result });
      this.sendResult(caller, number);
    }
  }

  onRemind({ caller, number }: Named<"remind">): void {
    this.sendResult(caller, number);
  }

  onResult({ server, number, result }: Named<"result">): void {
    const call = this.window.get(number);
    call?.replies.set(server, result);
    if (call && this.silentOn(call).length === 0) this.finish(number, call);
  }

  /**
   * Returns the calls of the ending view. By strong agreement each survivor has run them, so a result that has not come
   * is among those that it has handed over.
   */
  onViewEnd(handedOver: Map<NodeIndex, Outcome[]>): void {
    const { self } = this.server.env;
    for (const [server, results] of handedOver) {
      for (const { caller, number, result } of results)
        if (caller === self) this.window.get(number)?.replies.set(server, result);
    }
    for (const [number, call] of this.window.underWay) if (call.replies.has(self)) this.finish(number, call);
    this.kept = new ReplyCache();
  }

  onDeparture(): void {
    for (const { replies, onReturn } of this.window.clear()) onReturn(replies.size > 0 ? replies : undefined);
    this.kept = new ReplyCache();
  }

  private sendResult(caller: NodeIndex, number: number): void {
    const result = this.kept.get(caller, number);
    if (result !== undefined)
      this.server.send(caller, { type: "result", server: this.server.env.self, number, result });
  }

  private silentOn({ replies }: Call): NodeIndex[] {
    return this.server.members.filter((member) => !replies.has(member));
  }

  private remindLater(number: number): void {
    const { env, settings } = this.server;
    env.after(settings.retryMs, () => {
      const call = this.window.get(number);
      if (!call) return;
      for (const member of this.silentOn(call)) this.server.send(member, { type: "remind", caller: env.self, number });
      this.remindLater(number);
    });
  }

  private finish(number: number, { replies, onReturn }: Call): void {
    this.window.end(number);
    onReturn(replies);
  }
}
