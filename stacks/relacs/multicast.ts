import { Halt, type NodeIndex } from "../kit/environment.js";
import { FlushTimer } from "../kit/flush-timer.js";
import { Queue } from "../kit/queue.js";
import type { Sent } from "./messages.js";
import type { ViewScope } from "./scope.js";

/** No delivery waits for an acknowledgement, so they are gathered for this long. */
const ACK_DELAY_MS = 20;

/** One member's messages in the view, which count from 1. */
interface Log {
  /** Every member has this many. */
  stable: number;
  /** The rest of those that were delivered here. */
  readonly unstable: Queue<Buffer>;
  /** By rank, how many each member has, or has been relayed. */
  readonly heldBy: number[];
}

/** FIFO multicast within one view. It keeps what some member may lack, for the flush. */
export class Multicast {
  /** By rank. */
  private readonly logs: Log[];
  private readonly unacknowledged = new Set<NodeIndex>();
  private readonly ackTimer: FlushTimer;

  constructor(private readonly scope: ViewScope) {
    const { members } = scope.view;
    this.ackTimer = new FlushTimer(scope.env, ACK_DELAY_MS, () => this.acknowledge());
    this.logs = members.map(() => ({ stable: 0, unstable: new Queue(), heldBy: members.map(() => 0) }));
  }

  /** By rank, how many messages of each member were delivered. */
  get counts(): number[] {
    return this.logs.map(countOf);
  }

  send(payload: Buffer): void {
    const { env, view, links, tag, listener } = this.scope;
    const log = this.logOf(env.self);
    log.unstable.push(payload);
    const sequence = countOf(log);
    const data: Sent<"data"> = { type: "data", ...tag, sender: env.self, sequence, stable: log.stable, payload };
    for (const member of view.members) if (member !== env.self) links.send(member, data);
    this.onAck(env.self, sequence);
    listener.onMessage(env.self, payload);
  }

  onData({ sender, sequence, stable, payload }: Sent<"data">): void {
    const { env, listener } = this.scope;
    const log = this.logOf(sender);
    if (sequence <= countOf(log)) return;
    if (sequence > countOf(log) + 1) {
      throw new Halt(`message ${sequence} of ${env.nodes[sender]} came after ${countOf(log)}, on a link without gaps`);
    }
    log.unstable.push(payload);
    for (; log.stable < stable; log.stable++) log.unstable.shift();
    this.ackTimer.request();
    this.unacknowledged.add(sender);
    listener.onMessage(sender, payload);
  }

  onAck(from: NodeIndex, count: number): void {
    const log = this.logOf(this.scope.env.self);
    this.credit(log, from, count);
    this.releaseOwn(Math.min(...log.heldBy));
  }

  onCounts(from: NodeIndex, counts: readonly number[]): void {
    for (const [rank, log] of this.logs.entries()) this.credit(log, from, counts[rank]!);
  }

  /** Sends the member what it may lack of these senders' messages. */
  relay(to: NodeIndex, senders: readonly NodeIndex[]): void {
    const { links, tag, view } = this.scope;
    for (const sender of senders) {
      const log = this.logOf(sender);
      const { stable, unstable, heldBy } = log;
      for (let at = Math.max(stable, heldBy[view.members.indexOf(to)]!); at < countOf(log); at++) {
        links.send(to, { type: "data", ...tag, sender, sequence: at + 1, stable, payload: unstable.at(at - stable)! });
      }
      this.credit(log, to, countOf(log));
    }
  }

  /** The view has ended here. */
  close(): void {
    this.releaseOwn(countOf(this.logOf(this.scope.env.self)));
    this.unacknowledged.clear();
  }

  private logOf(member: NodeIndex): Log {
    return this.logs[this.scope.view.members.indexOf(member)]!;
  }

  private credit({ heldBy }: Log, member: NodeIndex, count: number): void {
    const rank = this.scope.view.members.indexOf(member);
    heldBy[rank] = Math.max(heldBy[rank]!, count);
  }

  private releaseOwn(count: number): void {
    const log = this.logOf(this.scope.env.self);
    for (; log.stable < count; log.stable++) this.scope.window.onOwnDelivery(log.unstable.shift()!);
  }

  private acknowledge(): void {
    const { links, tag } = this.scope;
    for (const sender of this.unacknowledged) {
      links.send(sender, { type: "ack", ...tag, count: countOf(this.logOf(sender)) });
    }
    this.unacknowledged.clear();
  }
}

function countOf({ stable, unstable }: Log): number {
  return stable + unstable.length;
}
