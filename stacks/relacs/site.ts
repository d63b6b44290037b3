import type { Environment, NodeIndex } from "../kit/environment.js";
import { forwardingTo } from "../kit/forwarding.js";
import { choiceParam, positiveParam } from "../kit/params.js";
import { SendWindow } from "../kit/send-window.js";
import { requireOneFrame } from "../kit/wire/message-limit.js";
import type { Group, GroupListener, GroupService, SiteListener, View } from "./group-service.js";
import { Links } from "./links.js";
import { Member } from "./member.js";
import type { Sent, SiteMessage } from "./messages.js";
import { Reachability } from "./reachability.js";

/** The least backlog for one peer at which its link is given up. */
const RETAIN_BYTES = 64 * 1024 * 1024;

export interface SiteOptions {
  /** By default the parameter `agreement`. */
  agreement?: "weak" | "strong";
}

/**
 * RELACS on one node, on the ports `peer` and `heartbeat`. Construct it with the stack. Reads the parameters
 * `agreement`, `detector`, `heartbeatMs`, `suspectMs` and `windowBytes`.
 */
export class Site implements GroupService {
  private readonly isStrong: boolean;
  private readonly links: Links;
  private readonly reachability: Reachability;
  private readonly window: SendWindow;
  private readonly members = new Map<string, Member>();
  /** By group and peer. Those of other groups are kept too, so that a joiner knows at once whom to merge with. */
  private readonly announced = new Map<string, Map<NodeIndex, Sent<"announce">>>();
  private lastNumber = 0;

  constructor(
    private readonly env: Environment,
    private readonly listener: SiteListener = {},
    { agreement }: SiteOptions = {},
  ) {
    this.isStrong = agreement ? agreement === "strong" : choiceParam(env, "agreement", { weak: false, strong: true });
    const windowBytes = positiveParam(env, "windowBytes");
    this.window = new SendWindow(
      { ...forwardingTo(env), setInputOpen: (open) => this.setInputOpen(open) },
      windowBytes,
    );
    // A flush may relay a window of every member.
    this.links = new Links(env, Math.max(RETAIN_BYTES, 4 * env.nodes.length * windowBytes), {
      onUp: (peer) => this.onUp(peer),
      onDown: (peer) => this.onDown(peer),
      onMessage: (from, message) => this.onMessage(from, message),
    });
    this.reachability = new Reachability(env.self, this.links);
  }

  start(): void {
    this.links.start();
  }

  join(group: string, listener: GroupListener): Group {
    if (this.members.has(group)) throw new Error(`this node is in the group "${group}" already; wait for its onLeft`);
    const { env, isStrong, links, reachability, window } = this;
    const shared = { env, isStrong, links, reachability, window, nameView: (after: number) => this.nameView(after) };
    const scope = { ...shared, group, listener, announced: this.announcedIn(group) };
    const member = new Member(scope, () => {
      this.members.delete(group);
      this.forgetIfUnused(group);
    });
    this.members.set(group, member);
    env.defer(() => member.start());
    return member;
  }

  send(to: NodeIndex, payload: Buffer): void {
    requireOneFrame("a direct message", payload);
    this.links.send(to, { type: "direct", payload });
  }

  reaches(node: NodeIndex): boolean {
    return this.links.incarnationOf(node) !== undefined;
  }

  private onUp(peer: NodeIndex): void {
    this.reachability.onUp(peer);
    for (const member of this.members.values()) member.onUp(peer);
    this.listener.onReachability?.(peer, true);
  }

  private onDown(peer: NodeIndex): void {
    this.reachability.onDown(peer);
    for (const [group, views] of this.announced) if (views.delete(peer)) this.forgetIfUnused(group);
    for (const member of this.members.values()) member.onNews(peer);
    this.listener.onReachability?.(peer, false);
  }

  private onMessage(from: NodeIndex, message: SiteMessage): void {
    if (message.type === "direct") this.listener.onDirect?.(from, message.payload);
    else if (message.type === "announce") this.onAnnounce(from, message);
    else if (message.type === "reach") {
      this.reachability.onReach(from, message.peers);
      for (const member of this.members.values()) member.review();
    } else this.members.get(message.group)?.onMessage(from, message);
  }

  private onAnnounce(from: NodeIndex, announcement: Sent<"announce">): void {
    const { group } = announcement;
    this.announcedIn(group).set(from, announcement);
    this.members.get(group)?.onNews(from);
    this.forgetIfUnused(group);
  }

  private announcedIn(group: string): Map<NodeIndex, Sent<"announce">> {
    if (!this.announced.has(group)) this.announced.set(group, new Map());
    return this.announced.get(group)!;
  }

  private forgetIfUnused(group: string): void {
    if (this.members.has(group)) return;
    if ([...this.announcedIn(group).values()].every(({ members }) => members.length === 0))
      this.announced.delete(group);
  }

  private nameView(after: number): Pick<View, "id" | "number"> {
    const { nodes, self, incarnation } = this.env;
    this.lastNumber = Math.max(this.lastNumber, after) + 1;
    return { id: `${nodes[self]}.${incarnation}.${this.lastNumber}`, number: this.lastNumber };
  }

  private setInputOpen(open: boolean): void {
    if (this.listener.onCongestion) this.env.defer(() => this.listener.onCongestion?.(!open));
    else this.env.setInputOpen(open);
  }
}
