import type { NodeIndex } from "../../kit/environment.js";
import { CallWindow } from "./call-window.js";
import type { ClientContext } from "./context.js";
import type { Named } from "./messages.js";

/** Without a result it is the failure marker. A call that was sent may have run all the same. */
export type Ending = { result: string } | { result?: undefined; wasSent: boolean };

/** Where a stub learns of servers. It calls back in any case, with none if it could not find out. */
export type Directory = (onServers: (servers: readonly NodeIndex[]) => void) => void;

interface Call {
  argument: string;
  single: boolean;
  deadline: number;
  /** The server that was asked last. */
  proxy?: NodeIndex;
  /** Those that were asked since the call last had the stub refreshed. */
  asked: Set<NodeIndex>;
  replies: Map<NodeIndex, string>;
  onEnd(ending: Ending): void;
}

/** A client's end of external invocations. It asks one server after another, always under the same number. */
export class Stub {
  private readonly window: CallWindow<Call>;
  private servers: readonly NodeIndex[] = [];
  /** The proxy of the last call to the whole group that returned. */
  private favourite: NodeIndex;
  /** Single calls go round. Otherwise one server, cut off from its peers, could give the same useless answer for ever. */
  private nextForSingle: NodeIndex;
  private isRefreshing = false;

  constructor(
    private readonly client: ClientContext,
    private readonly directory: Directory,
  ) {
    const { env, settings } = client;
    this.favourite = env.servers.includes(env.self) ? env.self : env.servers[env.self % env.servers.length]!;
    this.nextForSingle = this.favourite;
    // Deferred, since a call that has waited too long ends at once, which admits the next.
    this.window = new CallWindow(env.incarnation, settings.windowCalls, (number) =>
      env.defer(() => this.onTurn(number)),
    );
  }

  invoke(argument: string, onEnd: Call["onEnd"], { single = false } = {}): void {
    const deadline = this.client.env.now() + this.client.settings.giveUpMs;
    this.window.add({ argument, single, deadline, asked: new Set(), replies: new Map(), onEnd });
  }

  onReply({ server, number, result, viewSize }: Named<"reply">): void {
    const call = this.window.get(number);
    if (!call) return;
    call.replies.set(server, result);
    const alike = [...call.replies.values()].filter((other) => other === result).length;
    if (this.client.settings.votes && alike <= viewSize / 2) return;
    if (call.single) this.nextForSingle = server + 1;
    else this.favourite = call.replies.has(call.proxy!) ? call.proxy! : server;
    this.end(number, call, { result });
  }

  private onTurn(number: number): void {
    const { env, settings } = this.client;
    const call = this.window.get(number);
    if (!call) return;
    if (env.now() >= call.deadline) {
      this.end(number, call, { wasSent: call.proxy !== undefined });
      return;
    }
    if (this.servers.every((server) => call.asked.has(server))) {
      call.asked.clear();
      this.refresh();
    }
    this.ask(number, call);
    env.after(settings.retryMs, () => this.onTurn(number));
  }

  private ask(number: number, call: Call): void {
    const left = this.servers.filter((server) => !call.asked.has(server)).sort((one, other) => one - other);
    const first = call.single ? this.nextForSingle : this.favourite;
    const proxy = left.find((server) => server >= first) ?? left[0];
    if (proxy === undefined) return;
    if (call.proxy !== undefined) this.client.count?.("retries");
    call.proxy = proxy;
    call.asked.add(proxy);
    const { argument, single } = call;
    const caller = this.client.env.self;
    this.client.send(proxy, { type: "request", caller, number, floor: this.window.floor, argument, single });
  }

  private refresh(): void {
    if (this.isRefreshing) return;
    this.isRefreshing = true;
    this.directory((servers) => {
      this.isRefreshing = false;
      if (servers.length > 0) this.servers = servers;
      for (const [number, call] of this.window.underWay) if (call.proxy === undefined) this.ask(number, call);
    });
  }

  private end(number: number, call: Call, ending: Ending): void {
    this.window.end(number);
    call.onEnd(ending);
  }
}
