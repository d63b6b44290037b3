import type { Environment, NodeIndex } from "../../kit/environment.js";
import { FlushTimer } from "../../kit/flush-timer.js";
import type { Network } from "../links/links.js";
import { type Call, type CallId, keyOf, type Message } from "../messages.js";
import { SeenCalls } from "./seen-calls.js";
import type { Release, Stage } from "./stage.js";

export interface GossipSettings {
  /** The paper's j: the new calls after which lists go out. */
  every: number;
  /** The paper's k: how many peers get one then. */
  fanOut: number;
  flushMs: number;
}

/**
 * Each server tells every peer the ids of all calls that it has, and the peer fetches those that it lacks. So a peer's
 * own list is its acknowledgement, and a body is kept until all have listed it.
 */
export class Atomicity implements Stage {
  private readonly seen: SeenCalls;
  private readonly kept = new Map<string, { call?: Call; listedBy: Set<NodeIndex> }>();
  private readonly untold = new Map<NodeIndex, CallId[]>();
  private readonly flushTimer: FlushTimer;
  private newCalls = 0;
  private cursor = 0;

  constructor(
    env: Environment,
    private readonly network: Network,
    private readonly settings: GossipSettings,
    private readonly release: Release,
  ) {
    this.seen = new SeenCalls(env);
    for (const peer of network.peers) this.untold.set(peer, []);
    // Without it, the last calls before a lull would never spread.
    this.flushTimer = new FlushTimer(env, settings.flushMs, () => this.tell(network.peers));
  }

  onCall(call: Call): void {
    if (!this.seen.add(call)) return;
    const key = keyOf(call);
    this.kept.set(key, { call, listedBy: this.kept.get(key)?.listedBy ?? new Set() });
    this.collect(key);
    this.release(call);
    for (const ids of this.untold.values()) ids.push(call);
    if (++this.newCalls % this.settings.every === 0) this.tell(this.nextPeers());
    if ([...this.untold.values()].some((ids) => ids.length > 0)) this.flushTimer.request();
  }

  onMessage(from: NodeIndex, message: Message): void {
    if (message.type === "ids") this.onIds(from, message.ids);
    else if (message.type === "fetch") this.onFetch(from, message.ids);
    else if (message.type === "body") this.onCall(message.call);
  }

  onLoss(): void {
    for (const peer of this.untold.keys()) if (!this.network.peers.includes(peer)) this.untold.delete(peer);
    for (const key of this.kept.keys()) this.collect(key);
  }

  private onIds(from: NodeIndex, ids: CallId[]): void {
    const unknown = ids.filter((id) => !this.seen.has(id));
    for (const key of unknown.map(keyOf)) if (!this.kept.has(key)) this.kept.set(key, { listedBy: new Set() });
    for (const key of ids.map(keyOf)) {
      this.kept.get(key)?.listedBy.add(from);
      this.collect(key);
    }
    // Every server that lists a call is asked, so it takes no timer to get past one that fails.
    if (unknown.length > 0) this.network.send([from], { type: "fetch", ids: unknown });
  }

  private onFetch(from: NodeIndex, ids: CallId[]): void {
    for (const id of ids) {
      const call = this.kept.get(keyOf(id))?.call;
      if (call) this.network.send([from], { type: "body", call });
    }
  }

  private collect(key: string): void {
    const entry = this.kept.get(key);
    if (entry?.call && this.network.peers.every((peer) => entry.listedBy.has(peer))) this.kept.delete(key);
  }

  private nextPeers(): NodeIndex[] {
    const { peers } = this.network;
    return Array.from({ length: Math.min(this.settings.fanOut, peers.length) }, () => {
      return peers[this.cursor++ % peers.length]!;
    });
  }

  private tell(peers: readonly NodeIndex[]): void {
    for (const peer of peers) {
      const ids = this.untold.get(peer)!.splice(0);
      if (ids.length > 0) this.network.send([peer], { type: "ids", ids });
    }
  }
}
